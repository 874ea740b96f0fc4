import { render } from 'preact';

render(<h1>Jibo Hub</h1>, document.body);
