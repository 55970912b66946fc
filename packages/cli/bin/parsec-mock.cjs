#!/usr/bin/env node
void require('../dist/mock-main.cjs').main();
