// What a stock robot does with a SKILL_ACTION, as rules that throw. It shares no code with the hub's own gate.

const MAX_PROMPT_CHARS = 380;
const ANIMATION = 'name cat filter meta path layers loop nonBlocking endNeutral orientation';
const SOUND = 'cat filter meta name nonBlocking';
const TAGS = new Map(
  Object.entries({
    speak: '',
    anim: ANIMATION,
    es: ANIMATION,
    ssa: SOUND,
    sfx: SOUND,
    audio: 'path',
    break: 'size',
    pitch: 'mult add band',
    duration: 'stretch set',
    style: 'set',
    phoneme: 'ph',
    'say-as': 'spell',
  }).map(([tag, attributes]) => [tag, attributes.split(' ')]),
);
const STYLES = ['neutral', 'enthusiastic', 'sheepish', 'confused', 'confident', 'news'];
const IMPACT = /^(NONE|(LOW|MEDIUM|HIGH)_(POS|NEG))$/;
const RUNS_AS_CODE = /[`\\]|\$\{/;

function need(holds, breach) {
  if (!holds) throw new Error(`The robot cannot play this: ${breach}`);
}

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const isText = (value) => typeof value === 'string' && value !== '';

function checkTag(tag, open) {
  const [, closing, name, attributes, empty] =
    /^<(\/?)([\w-]+)((?:\s+\w+=(?:'[^'=]*'|"[^"=]*"))*)\s*(\/?)>$/.exec(tag) ?? [];
  need(name, `the tag ${tag} is malformed`);
  need(TAGS.has(name), `the tag ${tag} is unknown`);
  for (const [, key, , value] of attributes.matchAll(/(\w+)=(['"])(.*?)\2/g)) {
    need(TAGS.get(name).includes(key), `${tag} has the unknown attribute ${key}`);
    if (name === 'style') need(STYLES.includes(value), `${tag} names an unknown style`);
    if (name === 'break') need(Number(value) >= 0, `${tag} needs a number of seconds`);
  }
  if (closing) need(open.pop() === name, `${tag} closes nothing`);
  else if (!empty) open.push(name);
}

/** Throws unless the robot would speak this ESML whole. Returns the words. */
export function checkEsml(esml) {
  need(isText(esml), 'a prompt has no ESML');
  need(!RUNS_AS_CODE.test(esml), `a backtick, backslash or template would be evaluated in ${esml}`);
  need(/^[\x20-\x7e\n]*$/.test(esml), `there are characters outside ASCII in ${esml}`);
  need(esml.length <= MAX_PROMPT_CHARS, `a prompt has ${esml.length} characters`);
  const open = [];
  const words = esml.replace(/<[^<>]*>/g, (tag) => {
    checkTag(tag, open);
    return ' ';
  });
  need(open.length === 0, `<${open[0]}> is never closed`);
  need(!/[<>]/.test(words), `there is a stray angle bracket in ${esml}`);
  need(!/&#?\w+;/.test(words), `an entity would be spelled out in ${esml}`);
  need(!/\bjibo\b/i.test(words) || /hey,? jibo/i.test(words), `his own name would wake him in ${esml}`);
  return words.replace(/\s+/g, ' ').trim();
}

function checkDisplay(display, viewsByID) {
  const { type, data } = display.view?.context ?? {};
  need(isText(type), 'a display has no view.context.type');
  need(isObject(data), 'view data that is not an object would be run as code');
  if (type === 'Menu') {
    need(Array.isArray(data.buttons) && data.buttons.length > 0, 'a menu has no buttons');
    for (const button of data.buttons) need(isText(button.label) && isText(button.utterance), 'a button is incomplete');
  }
  const id = data.viewConfig?.id;
  if (id === undefined) return;
  const content = JSON.stringify(data);
  need((viewsByID.get(id) ?? content) === content, `two different views share the id ${id}`);
  viewsByID.set(id, content);
}

function checkSlim({ config }, isLast, viewsByID) {
  need(isObject(config?.play), 'a SLIM has no play');
  const { play, listen, display } = config;
  checkEsml(play.esml);
  if (listen) {
    need(isLast, 'a question before the end of a sequence aborts the rest');
    need(Array.isArray(listen.contexts) && listen.contexts.length > 0, 'listen.contexts must be a list of rules');
    for (const rule of listen.contexts) need(isText(rule) && !RUNS_AS_CODE.test(rule), `the rule ${rule} is unsafe`);
  }
  const { mim_type: kind, prompt_sub_category: category } = play.meta ?? {};
  if (kind !== undefined || category !== undefined) {
    const categories = listen ? ['Q', 'NM', 'NI'] : ['AN'];
    need(kind === (listen ? 'question' : 'announcement'), `mim_type ${kind} does not suit the prompt`);
    need(categories.includes(category), `a ${kind} marked ${category} is silent`);
  }
  if (display) checkDisplay(display, viewsByID);
}

/** Flattens the tree as the robot does. It keeps only the last of each kind, so more than one is a loss. */
function fillSlots(node, slots) {
  need(isObject(node), 'a node is not an object');
  if (node.type === 'SLIM') slots.speech.push([node]);
  else if (node.type === 'SET_PRESENT_PERSON') slots.person.push(node);
  else if (node.type === 'IMPACT_EMOTION') slots.emotion.push(node);
  else {
    need(node.type === 'SEQUENCE' || node.type === 'PARALLEL', `a node of type ${node.type} would be skipped`);
    need(Array.isArray(node.children), `a ${node.type} has no children`);
    const allSlims = node.children.length > 0 && node.children.every((child) => child?.type === 'SLIM');
    if (node.type === 'SEQUENCE' && allSlims) slots.speech.push(node.children);
    else for (const child of node.children) fillSlots(child, slots);
  }
}

/** Throws unless a robot would play all of this SKILL_ACTION message. Returns its SLIMs in the order played. */
export function checkPlayable(message) {
  need(message?.type === 'SKILL_ACTION', `the message is a ${message?.type}`);
  const { data } = message;
  need(isText(data?.skill?.id), 'data.skill.id is missing');
  need(!('message' in data), 'a key named message is read as an error');
  need(isObject(data.action?.config?.jcp), 'action.config.jcp is missing');

  const slots = { speech: [], person: [], emotion: [] };
  fillSlots(data.action.config.jcp, slots);
  for (const [kind, found] of Object.entries(slots)) need(found.length <= 1, `only the last ${kind} would be used`);
  for (const { looperId } of slots.person) need(isText(looperId), 'SET_PRESENT_PERSON names nobody');
  for (const { valence, confidence } of slots.emotion) {
    need(IMPACT.test(valence) && IMPACT.test(confidence), 'IMPACT_EMOTION has an unknown level');
  }
  const [slims = []] = slots.speech;
  const viewsByID = new Map();
  for (const slim of slims) checkSlim(slim, slim === slims.at(-1), viewsByID);
  return slims;
}
