import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Robot } from '../../protocol/api/robots.ts';
import { api, canManage, isOperator, query, robotName, robotPath } from '../app/api.ts';
import { useLoad } from '../app/async.ts';
import { go, href } from '../app/route.ts';
import { type Option, Select } from '../ui/form.tsx';
import { Empty, Loaded, Page } from '../ui/layout.tsx';
import type { RobotList } from './robots-page.tsx';

/** Carries the choice from one section to the next. */
let lastChosen: string | undefined;

/** The caller's own robots, most recently seen first, and the one that the address names. */
async function loadChoices(robotID: string | undefined): Promise<Robot[]> {
  const { robots } = await api<RobotList>(
    'GET',
    `/robots${query({ limit: 500, ownerId: isOperator() ? 'none' : undefined })}`,
  );
  if (!robots.some(({ virtual }) => virtual)) robots.push(await api<Robot>('POST', '/virtual-robot'));
  if (robotID && !robots.some(({ friendlyId }) => friendlyId === robotID)) {
    robots.push(await api<Robot>('GET', robotPath({ friendlyId: robotID })));
  }
  return robots.sort((a, b) => (b.lastSeenAt ?? 0) - (a.lastSeenAt ?? 0) || Number(b.virtual) - Number(a.virtual));
}

interface Props {
  section: string;
  title: string;
  lead: string;
  robotID?: string;
  /** The page has something to show of a robot whose household keeps it private. */
  showsPrivate?: boolean;
  children(robot: Robot): ComponentChildren;
}

/** A page about one robot, with a way to choose which. */
export function ChooseRobot({ section, title, lead, robotID, showsPrivate, children }: Props): VNode {
  const choices = useLoad(() => loadChoices(robotID), [isOperator() ? robotID : '']);
  const robots = choices.data ?? [];
  const robot = robots.find(({ friendlyId }) => friendlyId === (robotID ?? lastChosen)) ?? robots[0];
  useEffect(() => {
    lastChosen = robot?.friendlyId ?? lastChosen;
  }, [robot]);
  const options = robots.map((choice): Option => [choice.friendlyId, robotName(choice)]);
  const picker = robot && (
    <div class="picker">
      <Select label="Robot" options={options} value={robot.friendlyId} onChange={(id) => go(section, id)} />
    </div>
  );
  return (
    <Page title={title} lead={lead} actions={picker}>
      <Loaded from={choices}>
        {() =>
          robot && (showsPrivate || canManage(robot)) ? (
            children(robot)
          ) : (
            <Empty
              icon="person"
              title="This robot is private"
              lead="His household can let you in, on his Privacy page."
            >
              <a href={href('robots')}>Back to the robots</a>
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}
