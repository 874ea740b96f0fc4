import { sayTime } from '../language/local-time.ts';
import { type Outlook, type Sky, sayChance } from './outlook.ts';

/** A question narrower than "what's the weather". */
export interface WeatherQuestion {
  pattern: RegExp;
  /** Undefined when the forecast does not say. */
  holds?(outlook: Outlook): boolean | undefined;
  /** Each is followed by when and where. */
  yes?: string;
  no?: string;
  /** The figure behind the answer, as a sentence. Empty when the forecast lacks it. */
  detail?(outlook: Outlook): string;
}

type Test = NonNullable<WeatherQuestion['holds']>;

function celsius(degrees: number | undefined, { units }: Outlook): number | undefined {
  return degrees !== undefined && units.temperature === 'fahrenheit' ? ((degrees - 32) * 5) / 9 : degrees;
}
const atLeast = (value: number | undefined, limit: number): boolean | undefined =>
  value === undefined ? undefined : value >= limit;

const lowBelow =
  (limit: number): Test =>
  (outlook) => {
    const low = celsius(outlook.low, outlook);
    return low === undefined ? undefined : low <= limit;
  };
const highAbove =
  (limit: number): Test =>
  (outlook) =>
    atLeast(celsius(outlook.high, outlook), limit);
const skyIs =
  (...kinds: Sky['kind'][]): Test =>
  ({ sky }) =>
    sky && kinds.includes(sky.kind);
const isRainy: Test = (outlook) =>
  skyIs('rain', 'sleet', 'storm')(outlook) || (outlook.sky?.kind !== 'snow' && (outlook.rainPercent ?? 0) >= 50);
const isWet: Test = (outlook) => isRainy(outlook) || skyIs('snow')(outlook);
const isSunny = skyIs('clear', 'partly-cloudy');
const needsCoat = lowBelow(14);
const needsGloves = lowBelow(5);

const sunTime =
  (event: 'sunrise' | 'sunset') =>
  (outlook: Outlook): string => {
    const [, hour, minute] = outlook[event]?.match(/T(\d\d):(\d\d)/) ?? [];
    return hour ? `${event} is at ${sayTime({ hour: Number(hour), minute: Number(minute) })}.` : '';
  };
const sayUv = ({ uvIndex }: Outlook): string => (uvIndex === undefined ? '' : `The UV index reaches ${uvIndex}.`);

function sayClothes(outlook: Outlook): string {
  const layers = needsGloves(outlook) ? 'a warm coat and gloves' : needsCoat(outlook) ? 'a jacket' : 'something light';
  return outlook.low === undefined ? '' : `I'd wear ${layers}${isRainy(outlook) ? ', and take an umbrella' : ''}.`;
}

/** The first whose pattern fits is answered. */
export const WEATHER_QUESTIONS: WeatherQuestion[] = [
  { pattern: /\b(sun ?rise|dawn|sun (\w+ ){0,2}(rises?|come up))\b/, detail: sunTime('sunrise') },
  { pattern: /\b(sun ?set|dusk|get dark|sun (\w+ ){0,2}(sets?|go down))\b/, detail: sunTime('sunset') },
  {
    pattern: /\bumbrella/,
    holds: isRainy,
    yes: "Yes, I'd take an umbrella",
    no: "No, you shouldn't need an umbrella",
    detail: sayChance,
  },
  {
    pattern: /\b(rain ?(coat|jacket|gear)|boots|wellies|galoshes|waterproofs?)\b/,
    holds: isWet,
    yes: "Yes, I'd dress for wet weather",
    no: 'No, it should stay dry',
    detail: sayChance,
  },
  {
    pattern:
      /\b(gloves|mittens|scarf|beanie|earmuffs|(warm|winter|heavy|wool\w*) (hat|coat|jacket)|(bundle|wrap) up)\b/,
    holds: needsGloves,
    yes: "Yes, I'd bundle up",
    no: "No, it shouldn't be cold enough for that",
  },
  {
    pattern: /\b(coat|jacket|sweater|jumper|hoodie|sweatshirt|layers?|long sleeves)\b/,
    holds: (outlook) => isWet(outlook) || needsCoat(outlook),
    yes: "Yes, I'd take an extra layer",
    no: "No, you shouldn't need an extra layer",
  },
  {
    pattern: /\b(sun ?(screen|block|cream|glasses|hat|burn)|uv)\b/,
    holds: (outlook) => atLeast(outlook.uvIndex, 3) ?? isSunny(outlook),
    yes: "Yes, I'd guard against the sun",
    no: "No, the sun shouldn't be strong",
    detail: sayUv,
  },
  {
    pattern: /\b(shorts|t shirt|sandals|flip flops|short sleeves)\b/,
    holds: highAbove(22),
    yes: 'Yes, it should be warm enough',
    no: 'No, it looks too cool for that',
  },
  { pattern: /\b(wear|dress)\b/, detail: sayClothes },
  {
    pattern: /\b(snow\w*|blizzard|flurries)\b/,
    holds: skyIs('snow'),
    yes: 'Yes, it looks like snow',
    no: "No, I don't see any snow",
  },
  {
    pattern: /\b(thunder\w*|lightning|storm\w*|hail\w*)\b/,
    holds: skyIs('storm'),
    yes: 'Yes, there could be a storm',
    no: "No, I don't see any thunderstorms",
  },
  {
    pattern: /\b(rain\w*|wet|drizzl\w+|showers?|precipitation)\b/,
    holds: isRainy,
    yes: 'Yes, it looks like rain',
    no: "No, it doesn't look like rain",
    detail: sayChance,
  },
  {
    pattern: /\b(winds?|windy|breez\w+|gusts?)\b/,
    holds: ({ wind, units }) => atLeast(wind, units.wind === 'mph' ? 19 : 30),
    yes: 'Yes, it looks windy',
    no: "No, it shouldn't be very windy",
    detail: ({ wind, units }) =>
      wind === undefined
        ? ''
        : `The day's wind reaches ${wind} ${units.wind === 'mph' ? 'miles' : 'kilometers'} an hour.`,
  },
  {
    pattern: /\b(humid\w*|muggy)\b/,
    detail: ({ humidityPercent }) =>
      humidityPercent === undefined ? '' : `The humidity is around ${humidityPercent} percent.`,
  },
  { pattern: /\b(fog\w*|misty?)\b/, holds: skyIs('fog'), yes: 'Yes, it looks foggy', no: "No, I don't see any fog" },
  {
    pattern: /\b(freez\w+|frost\w*|icy|ice)\b/,
    holds: lowBelow(0),
    yes: 'Yes, it drops to freezing',
    no: 'No, it should stay above freezing',
  },
  {
    pattern: /\b(sun|sunny|sunshine)\b/,
    holds: isSunny,
    yes: 'Yes, the sky should be fairly clear',
    no: "No, I don't see much sun",
  },
  { pattern: /\b(cold|chilly)\b/, holds: lowBelow(8), yes: 'Yes, it gets cold', no: "No, it shouldn't be very cold" },
  { pattern: /\bhot\b/, holds: highAbove(28), yes: 'Yes, it gets hot', no: "No, it shouldn't be hot" },
  { pattern: /\bwarm\b/, holds: highAbove(20), yes: 'Yes, it gets warm', no: "No, it won't be very warm" },
];
