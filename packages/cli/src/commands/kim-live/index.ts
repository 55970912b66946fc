import type { Command } from 'commander';

export function addLiveKimCommands(kim: Command): void {
  void kim;
}
