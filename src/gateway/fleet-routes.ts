import { Hono } from 'hono';
import type { Env } from '../env.ts';

export const fleetRoutes = new Hono<{ Bindings: Env }>();
