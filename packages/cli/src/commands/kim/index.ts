import type { Command } from 'commander';

export function addKimCommands(program: Command): void {
  void program;
}
