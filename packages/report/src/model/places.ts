/** A case's id, or a workflow's with the service that it ran on. */
export function subjectOf(place: { case: string; service?: string }): string {
  return place.service === undefined ? place.case : `${place.case} on service ${place.service}`;
}
