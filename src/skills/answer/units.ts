interface Unit {
  one: string;
  many: string;
  kind: string;
  /** Its size in the kind's SI unit, by definition (NIST Handbook 44, appendix C). */
  size: number;
  /** Added before scaling, for temperatures. */
  zero: number;
}

const INCH = 0.0254;
const FOOT = 12 * INCH;
const MILE = 5280 * FOOT;
const POUND = 0.45359237;
const GALLON = 3.785411784;
const IMPERIAL_GALLON = 4.54609;
const DAY = 86_400;

/** Each key is the singular, the plural if it is not the singular plus s, then other spellings. */
const SIZES: Record<string, Record<string, number>> = {
  length: {
    'millimeter,,mm': 0.001,
    'centimeter,,cm': 0.01,
    'meter,,m': 1,
    'kilometer,,km,k': 1000,
    'inch,inches': INCH,
    'foot,feet,ft': FOOT,
    'yard,,yd': 3 * FOOT,
    'mile,,mi': MILE,
    'nautical mile': 1852,
    furlong: 660 * FOOT,
    fathom: 6 * FOOT,
    marathon: 42_195,
    'light year': 9_460_730_472_580_800,
  },
  weight: {
    'milligram,,mg': 1e-6,
    'gram,,g': 0.001,
    'kilogram,,kg,kilo': 1,
    'ounce,,oz': POUND / 16,
    'pound,,lb': POUND,
    'stone,stone': 14 * POUND,
    ton: 2000 * POUND,
    'metric ton,,tonne': 1000,
  },
  volume: {
    'milliliter,,ml,cc': 0.001,
    'centiliter,,cl': 0.01,
    'deciliter,,dl': 0.1,
    'liter,,l': 1,
    'teaspoon,,tsp,tea spoon': GALLON / 768,
    'tablespoon,,tbsp,table spoon': GALLON / 256,
    'fluid ounce,,fl oz': GALLON / 128,
    cup: GALLON / 16,
    'pint,,us pint': GALLON / 8,
    quart: GALLON / 4,
    'gallon,,us gallon,gal': GALLON,
    'imperial pint,,uk pint': IMPERIAL_GALLON / 8,
    'imperial quart': IMPERIAL_GALLON / 4,
    'imperial gallon,,uk gallon': IMPERIAL_GALLON,
    'cubic meter': 1000,
    'cubic foot,cubic feet': FOOT ** 3 * 1000,
    'cubic inch,cubic inches': INCH ** 3 * 1000,
  },
  area: {
    'square centimeter': 1e-4,
    'square meter': 1,
    'square kilometer': 1e6,
    'square inch,square inches': INCH ** 2,
    'square foot,square feet': FOOT ** 2,
    'square yard': 9 * FOOT ** 2,
    'square mile': MILE ** 2,
    acre: 43_560 * FOOT ** 2,
    hectare: 1e4,
  },
  speed: {
    'mile per hour,miles per hour,mph,miles an hour': MILE / 3600,
    'kilometer per hour,kilometers per hour,kph,km/h,kilometers an hour,km per hour': 1 / 3.6,
    'meter per second,meters per second,m/s': 1,
    'foot per second,feet per second': FOOT,
    knot: 1852 / 3600,
  },
  time: {
    millisecond: 0.001,
    'second,,sec': 1,
    'minute,,min': 60,
    'hour,,hr': 3600,
    day: DAY,
    week: 7 * DAY,
    fortnight: 14 * DAY,
    month: (365 * DAY) / 12,
    year: 365 * DAY,
    'leap year': 366 * DAY,
    decade: 3650 * DAY,
    'century,centuries': 36_500 * DAY,
  },
  data: { bit: 1 / 8, byte: 1, 'kilobyte,,kb': 1e3, 'megabyte,,mb': 1e6, 'gigabyte,,gb': 1e9, 'terabyte,,tb': 1e12 },
  energy: { joule: 1, 'kilojoule,,kj': 1000, 'food calorie,,calorie,kilocalorie': 4184, 'kilowatt hour,,kwh': 3.6e6 },
  power: { watt: 1, 'kilowatt,,kw': 1000, 'horsepower,horsepower': 745.699872 },
  pressure: { pascal: 1, 'kilopascal,,kpa': 1000, bar: 1e5, atmosphere: 101_325, 'PSI,PSI': 6894.757293 },
  temperature: {
    'degree Celsius,degrees Celsius,celsius,centigrade,degrees centigrade,degrees c,c': 1,
    'degree Fahrenheit,degrees Fahrenheit,fahrenheit,degrees f,f': 5 / 9,
    'kelvin,kelvin,degrees kelvin': 1,
  },
};
const ZEROS: Record<string, number> = { 'degree Celsius': 273.15, 'degree Fahrenheit': 459.67 };

/** Every unit, under each of its lower-case names. */
export const UNITS: ReadonlyMap<string, Unit> = new Map(
  Object.entries(SIZES).flatMap(([kind, sizes]) =>
    Object.entries(sizes).flatMap(([names, size]) => {
      const [one = '', plural, ...others] = names.split(',');
      const unit = { one, many: plural || `${one}s`, kind, size, zero: ZEROS[one] ?? 0 };
      return [one, unit.many, ...others].map((name) => [name.toLowerCase(), unit] as const);
    }),
  ),
);
