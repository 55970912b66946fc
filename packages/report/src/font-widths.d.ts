// Neither package ships types.
declare module 'anafanafo/data/*' {
  const ranges: [firstCodePoint: number, lastCodePoint: number, width: number][];
  export default ranges;
}

declare module 'char-width-table-consumer' {
  export function createConsumer(ranges: unknown): { widthOf(text: string): number };
}
