import { rememberedStore } from './store.ts';

const THEMES = ['system', 'light', 'dark'] as const;

export const theme = rememberedStore<{ name: (typeof THEMES)[number] }>('theme', { name: 'system' });

export function applyTheme(): void {
  document.documentElement.dataset.theme = theme.value.name;
}

export function nextTheme(): void {
  theme.set({ name: THEMES[THEMES.indexOf(theme.value.name) + 1] ?? 'system' });
  applyTheme();
}
