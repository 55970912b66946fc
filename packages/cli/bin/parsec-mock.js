#!/usr/bin/env node
import { mockMain } from '../dist/main.js';

await mockMain();
