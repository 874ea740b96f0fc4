import { render } from 'preact';
import { App } from './app/app.tsx';
import { takeLinkToken } from './app/link-token.ts';
import { provideRandomUuid } from './app/random-uuid.ts';
import { applyTheme } from './app/theme.ts';

takeLinkToken();
addEventListener('hashchange', takeLinkToken);
provideRandomUuid();
applyTheme();
render(<App />, document.body.appendChild(document.createElement('div')));
