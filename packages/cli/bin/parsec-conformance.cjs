#!/usr/bin/env node
const { conformanceProgram, execute } = require('../dist/code-cache.cjs').requireChunk('./main.cjs');

void execute(conformanceProgram());
