#!/usr/bin/env node
void require('../dist/code-cache.cjs').requireChunk('./mock-main.cjs').main();
