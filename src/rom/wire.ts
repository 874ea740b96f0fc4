// What the robot sends on its ROM socket. Every field that is not needed to route a message may be missing.
import * as z from 'zod';

const loose = <T>(schema: z.ZodType<T>) => schema.optional().catch(undefined);
const numbers = loose(z.array(z.number()));
const sighting = { WorldCoords: numbers, ScreenCoords: numbers };

const eventSchema = z.object({
  Event: z.string(),
  EventError: loose(z.object({ ErrorString: z.string() })),
  /** A string, or whatever the robot's loader threw. */
  Detail: loose(z.string()),
  State: loose(z.string()),
  URI: loose(z.string()),
  Speech: loose(z.string()),
  Battery: loose(z.object({ Capacity: z.number(), Max_capacity: z.number() })),
  Wifi: loose(z.object({ Strength: z.number() })),
  Mixers: loose(z.object({ Master: z.number() })),
  Tracks: loose(z.array(z.object({ EntityID: z.number(), Confidence: loose(z.number()), ...sighting }))),
  Motions: loose(z.array(z.object({ Intensity: loose(z.number()), ...sighting }))),
  Pads: loose(z.array(z.coerce.boolean())),
  Coordinate: numbers,
  Direction: loose(
    z
      .string()
      .toLowerCase()
      .pipe(z.enum(['up', 'down', 'left', 'right'])),
  ),
});
export type WireEvent = z.infer<typeof eventSchema>;

const ackSchema = z.object({
  ResponseCode: z.number(),
  ResponseString: loose(z.string()),
  ErrorDetail: loose(z.string()),
  ResponseBody: loose(z.object({ SessionID: z.string() })),
});
export type WireAck = z.infer<typeof ackSchema>;

const header = z.object({ TransactionID: z.string() });

export const wireMessageSchema = z.union([
  z.object({ ResponseHeader: header, Response: ackSchema }),
  z.object({ EventHeader: header, EventBody: eventSchema }),
]);

export const STREAMS = ['Entity', 'Motion', 'HeadTouch', 'ScreenGesture', 'HotWord'] as const;

export const COMMANDS = [
  'StartSession',
  'Say',
  'LookAt',
  'Display',
  'TakePhoto',
  'Video',
  'SetAttention',
  'Listen',
  'Subscribe',
  'FetchAsset',
  'UnloadAsset',
  'Cancel',
  'GetConfig',
  'SetConfig',
] as const;

export type WireCommand = { Type: (typeof COMMANDS)[number]; [field: string]: unknown };
