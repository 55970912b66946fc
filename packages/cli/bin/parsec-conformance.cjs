#!/usr/bin/env node
const { conformanceProgram, execute } = require('../dist/main.cjs');

void execute(conformanceProgram());
