#!/usr/bin/env node
import { conformanceProgram, execute } from '../dist/main.js';

await execute(conformanceProgram());
