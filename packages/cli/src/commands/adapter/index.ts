import type { Command } from 'commander';

export function addAdapterCommands(program: Command): void {
  void program;
}
