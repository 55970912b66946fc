#!/usr/bin/env node
const { execute, mockProgram } = require('../dist/main.cjs');

void execute(mockProgram());
