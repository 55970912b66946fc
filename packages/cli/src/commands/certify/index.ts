import type { Command } from 'commander';

export function addCertifyCommands(program: Command): void {
  void program;
}
