import { z } from 'zod';

export const certifySchema = z.unknown().describe('How to replay this case against a real service.');
