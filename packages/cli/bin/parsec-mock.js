#!/usr/bin/env node
import { execute, mockProgram } from '../dist/main.js';

await execute(mockProgram());
