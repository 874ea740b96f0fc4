import { RomError } from './errors.ts';
import type { Position } from './events.ts';

export type LookTarget =
  /** Degrees from where he faces now: `angle` is positive to his left, and `pitch` up. */
  | { angle: number; pitch?: number }
  | { position: Position }
  /** Camera pixels, of 640 by 360. */
  | { screen: { x: number; y: number } }
  /** The id of a track. */
  | { id: number };

const MAX_PITCH_DEGREES = 30;

const radians = (degrees: number): number => (degrees * Math.PI) / 180;

/** The same direction, by the shorter way round. */
const shortest = (degrees: number): number =>
  Math.abs(degrees) <= 180 ? degrees : degrees - 360 * Math.round(degrees / 360);

function finite(...values: number[]): number[] {
  if (!values.every(Number.isFinite)) throw new RomError('INVALID', 'a look needs finite numbers');
  return values;
}

export function wireTarget(target: LookTarget): object {
  if ('id' in target) return { Entity: target.id };
  if ('position' in target) return { Position: finite(target.position.x, target.position.y, target.position.z) };
  if ('screen' in target) return { ScreenCoords: finite(target.screen.x, target.screen.y) };
  const pitch = Math.max(-MAX_PITCH_DEGREES, Math.min(MAX_PITCH_DEGREES, target.pitch ?? 0));
  return { Angle: finite(radians(shortest(target.angle)), radians(pitch)) };
}
