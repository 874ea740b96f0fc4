/** The robot's clock and calendar. A robot that sent no time gets the server's, in UTC. */
export interface LocalTime {
  epochMs: number;
  /** East of UTC; undefined if the robot sent no time. */
  offsetMinutes: number | undefined;
  /** `YYYY-MM-DD` */
  date: string;
  year: number;
  /** 1 to 12 */
  month: number;
  day: number;
  /** 0 is Sunday. */
  weekday: number;
  hour: number;
  minute: number;
}

const ISO_TIME = /^(\d{4}-\d\d-\d\dT[\d:.]+)(?:Z|([+-])(\d\d):?([0-5]\d))?$/;

export function localTime(iso: string | undefined): LocalTime {
  const [, wallClock, sign = '+', hours = 0, minutes = 0] = ISO_TIME.exec(iso ?? '') ?? [];
  const wallMs = wallClock ? Date.parse(`${wallClock}Z`) : Number.NaN;
  const offsetMinutes = Number.isNaN(wallMs) ? undefined : Number(`${sign}${Number(hours) * 60 + Number(minutes)}`);
  const wall = new Date(offsetMinutes === undefined ? Date.now() : wallMs);
  return {
    epochMs: wall.getTime() - (offsetMinutes ?? 0) * 60_000,
    offsetMinutes,
    date: wall.toISOString().slice(0, 10),
    year: wall.getUTCFullYear(),
    month: wall.getUTCMonth() + 1,
    day: wall.getUTCDate(),
    weekday: wall.getUTCDay(),
    hour: wall.getUTCHours(),
    minute: wall.getUTCMinutes(),
  };
}
