export const DIRECTIONS = ['north', 'south', 'east', 'west'] as const;
export type Direction = (typeof DIRECTIONS)[number];

export const ROOM_IDS = ['stairs', 'shop', 'pantry', 'hall', 'library', 'cistern', 'nest'] as const;
export type RoomID = (typeof ROOM_IDS)[number];

export const WARES = {
  sword: { price: 8, pitch: 'It hits three times as hard as a fist.' },
  shield: { price: 7, pitch: 'It used to be a saucepan lid, but it softens every blow.' },
  lantern: { price: 5, pitch: "Now you won't be swinging at shadows." },
  potion: { price: 3, pitch: 'Say, drink a potion, when you need your strength back.' },
} as const;
export type Ware = keyof typeof WARES;
export const WARE_NAMES = Object.keys(WARES) as Ware[];

export const FULL_HEALTH = 12;
export const STARTING_COINS = 10;

export interface Monster {
  name: string;
  health: number;
  strength: number;
  appears: string;
  strikes: string;
  falls: string;
  coins: number;
}

export interface Room {
  name: string;
  description: string;
  exits: Partial<Record<Direction, RoomID>>;
  monster?: Monster;
  /** What a search turns up. */
  hoard?: { coins: number; found: string };
  /** Without a lantern, half of all swings miss. */
  dark?: true;
}

/** The monster of the first room drops the key to the second, and beating the second's wins the game. */
export const KEY_ROOM: RoomID = 'cistern';
export const LAST_ROOM: RoomID = 'nest';

export const ROOMS: Record<RoomID, Room> = {
  stairs: {
    name: 'Stairs',
    description: "You're at the foot of the stairs. Something is ticking, far to the north.",
    exits: { north: 'hall', east: 'shop', west: 'pantry' },
  },
  shop: {
    name: 'Shop',
    description: "You're in the mole's burrow. She keeps a shop here, and a very tidy one.",
    exits: { north: 'cistern', west: 'stairs' },
  },
  pantry: {
    name: 'Pantry',
    description: "You're in a forgotten pantry. The shelves sag with jam jars.",
    exits: { north: 'library', east: 'stairs' },
    monster: {
      name: 'cheese golem',
      health: 5,
      strength: 1,
      appears: 'A very old cheese stands up. It is a cheese golem, and it is ripe for a fight.',
      strikes: 'The golem breathes on you.',
      falls: 'The golem crumbles, and would go nicely on a cracker.',
      coins: 6,
    },
    hoard: { coins: 4, found: 'One of the jam jars rattles.' },
  },
  hall: {
    name: 'Hall',
    description: "You're in a hall of stopped clocks. There's a brass door in the north wall.",
    exits: { north: 'nest', south: 'stairs', east: 'cistern', west: 'library' },
    hoard: { coins: 3, found: 'You open a cuckoo clock. The cuckoo has been saving up.' },
  },
  library: {
    name: 'Library',
    description: "You're in a library. All the books are overdue.",
    exits: { south: 'pantry', east: 'hall' },
    monster: {
      name: 'paper bat',
      health: 6,
      strength: 2,
      appears: 'An atlas flaps off its shelf and folds itself into a paper bat.',
      strikes: 'The bat gives you a paper cut.',
      falls: 'The bat unfolds into a harmless map of Belgium.',
      coins: 5,
    },
    hoard: { coins: 5, found: 'A hollow book holds a note. It says, the crab in the cistern has the key.' },
  },
  cistern: {
    name: 'Cistern',
    description: "You're in a dark cistern, up to your ankles in cold water.",
    exits: { south: 'shop', west: 'hall' },
    dark: true,
    monster: {
      name: 'rust crab',
      health: 9,
      strength: 2,
      appears: 'Something squeaks sideways out of the water. A rust crab, with a brass key in its claw!',
      strikes: 'The crab pinches your toe.',
      falls: 'The crab seizes up, and you take the brass key.',
      coins: 4,
    },
  },
  nest: {
    name: 'Nest',
    description: "You're in a nest of springs and teaspoons.",
    exits: { south: 'hall' },
    monster: {
      name: 'clockwork magpie',
      health: 18,
      strength: 3,
      appears: 'On a heap of stolen teaspoons sits the clockwork magpie, with the morning bell under its wing.',
      strikes: 'The magpie pecks like a sewing machine.',
      falls: 'The magpie whirs, slows, and winds down at last.',
      coins: 20,
    },
  },
};

/** The rooms as they lie, north at the top. */
export const MAP_ROWS: RoomID[][] = [['nest'], ['library', 'hall', 'cistern'], ['pantry', 'stairs', 'shop']];
