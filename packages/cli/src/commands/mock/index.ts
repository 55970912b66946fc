import type { Command } from 'commander';

export function addMockCommands(program: Command): void {
  void program;
}

export function defineMockProgram(program: Command): void {
  void program;
}
