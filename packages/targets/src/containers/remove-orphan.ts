// Run by a container's guard when this program has died without removing it: node remove-orphan.js NAME
import { findEngine, removeContainer } from './engine.js';

const [name] = process.argv.slice(2);
if (name !== undefined) await removeContainer(await findEngine(), name);
