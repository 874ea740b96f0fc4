import { jcpAction, slim } from '../../src/protocol/jcp.ts';
import { loopback } from '../support/loopback.ts';

const view = (type, data) => ({ view: { context: { type, data } } });
const showing = (prompt, display) => ({ ...prompt, config: { ...prompt.config, display } });

const CARD = view('Javascript', {
  viewConfig: { type: 'View', id: 'card' },
  componentConfigs: [
    { id: 'picture', type: 'Clip', assets: [{ id: 'a', src: 'https://pictures.example/a.jpg', type: 'texture' }] },
    {
      id: 'label',
      type: 'Label',
      text: 'Well chosen',
      position: { x: 640, y: 360 },
      targetAnchor: { x: 0.5, y: 0.5 },
      style: { fontSize: '80' },
    },
  ],
});
const MENU = view('Menu', { title: 'Colours', buttons: [{ label: 'Deep blue', utterance: 'blue' }] });

/** An outside skill with settings, a question with buttons, and a card. */
export async function startQuizSkill() {
  const server = await loopback(({ method, json }) => {
    if (method === 'GET') {
      return {
        id: 'colour-quiz',
        name: 'Colour quiz',
        URL: `${server.url}/v1/main`,
        intents: [{ name: 'colourQuiz' }],
        grammars: { launch: "TopRule = (start the purple quiz){intent='colourQuiz'};" },
        credits: [{ text: 'Colours by the rainbow', url: 'https://rainbow.example/' }],
        settingsSchema: {
          type: 'object',
          properties: {
            rounds: { type: 'integer', title: 'Rounds', minimum: 1 },
            level: { type: 'string', enum: ['easy', 'hard'] },
            password: { type: 'string', title: 'Quiz password', writeOnly: true },
          },
        },
      };
    }
    const asking = json.type === 'LISTEN_LAUNCH';
    const jcp = asking
      ? showing(slim('Which colour?', ['colour-quiz/pick']), MENU)
      : showing(slim(`You chose ${json.data.result.nlu.intent}.`), CARD);
    return {
      type: 'SKILL_ACTION',
      data: { skill: { id: 'colour-quiz', session: { round: 1 } }, action: jcpAction(jcp), final: !asking },
    };
  });
  return { ...server, calls: () => server.requests.filter(({ method }) => method === 'POST').map(({ json }) => json) };
}
