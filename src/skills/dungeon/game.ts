import * as z from 'zod';
import type { View } from '../kit/index.ts';
import { FULL_HEALTH, MAP_ROWS, ROOM_IDS, ROOMS, type RoomID, STARTING_COINS, WARE_NAMES } from './world.ts';

const roomID = z.enum(ROOM_IDS);

const gameSchema = z.object({
  /** Absent until the player has gone down the stairs. */
  room: roomID.optional(),
  cameFrom: roomID.default('stairs'),
  health: z.int().default(FULL_HEALTH),
  coins: z.int().default(STARTING_COINS),
  pack: z.array(z.enum(WARE_NAMES)).default([]),
  /** The damage done to each room's monster. It never heals, so every game can be won in the end. */
  wounds: z.partialRecord(roomID, z.int()).default({}),
  visited: z.array(roomID).default([]),
  searched: z.array(roomID).default([]),
});
export type Game = z.output<typeof gameSchema>;

export const newGame = (): Game => structuredClone(gameSchema.parse({}));

export const storage = z.object({
  saved: gameSchema.optional(),
  /** The game as it stood at the last question. After "stop" or a dropped line, a skill gets no chance to save. */
  interrupted: gameSchema.optional(),
  wins: z.int().default(0),
});

/** The game in play is on the blackboard, where every flow can reach it. */
export const blackboard = z.object({ game: gameSchema.default(newGame) });

export type State = { storage: z.output<typeof storage>; blackboard: z.output<typeof blackboard> };

export const roomOf = (game: Game): RoomID => game.room ?? 'stairs';

export const monsterHealth = (game: Game, room: RoomID): number =>
  Math.max(0, (ROOMS[room].monster?.health ?? 0) - (game.wounds[room] ?? 0));

export const statusLine = ({ health, coins }: Game): string => `Health ${health} - Coins ${coins}`;

export function mapCard(game: Game): View {
  const label = (room: RoomID): string => {
    if (room === game.room) return `[${ROOMS[room].name}]`;
    return game.visited.includes(room) ? ROOMS[room].name : '?';
  };
  return { title: statusLine(game), text: MAP_ROWS.map((row) => row.map(label).join(' - ')).join('\n') };
}
