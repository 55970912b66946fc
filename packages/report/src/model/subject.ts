/** A case's id, or a workflow's with the service that it ran on. */
export function subjectOf(target: { case: string; service?: string }): string {
  return target.service === undefined ? target.case : `${target.case} on service ${target.service}`;
}
