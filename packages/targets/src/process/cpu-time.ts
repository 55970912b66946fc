import { readdirSync, readFileSync } from 'node:fs';

interface ProcessTimes {
  pid: number;
  parent: number;
  group: number;
  cpuMs: number;
}

// /proc counts in hundredths of a second on every architecture that Node runs on.
const msPerTick = 10;
// Many adapters are watched at once, and they can share one reading of /proc.
const reuseMs = 40;
let latest: { at: number; processes: ProcessTimes[] } | undefined;

function readProcess(pid: string): ProcessTimes[] {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    // The fields after the name, which may itself hold spaces and brackets. See proc_pid_stat(5).
    const fields = stat
      .slice(stat.lastIndexOf(')') + 2)
      .split(' ')
      .map(Number);
    const ticks = fields.slice(11, 15).reduce((sum, one) => sum + one, 0);
    return [{ pid: Number(pid), parent: fields[1] ?? 0, group: fields[2] ?? 0, cpuMs: ticks * msPerTick }];
  } catch {
    return [];
  }
}

function listProcesses(wanted: number): ProcessTimes[] {
  const recent = latest && performance.now() - latest.at < reuseMs ? latest.processes : [];
  if (recent.some(({ pid }) => pid === wanted)) return recent;
  let pids: string[] = [];
  try {
    pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  } catch {
    // This system has no /proc.
  }
  latest = { at: performance.now(), processes: pids.flatMap(readProcess) };
  return latest.processes;
}

/** The CPU time of a process group and its descendants, or undefined if it cannot be read. */
export function groupCpuTimeMs(leader: number): number | undefined {
  const processes = listProcesses(leader);
  const members = new Set(processes.filter(({ group }) => group === leader));
  for (const member of members) {
    for (const child of processes) if (child.parent === member.pid) members.add(child);
  }
  return members.size === 0 ? undefined : [...members].reduce((sum, { cpuMs }) => sum + cpuMs, 0);
}
