// What people do to pull requests during the soak, and what must be true of those at its end.
import type { Pull } from '../stand-in/pull.ts';
import type { HostedRepo } from '../stand-in/repository.ts';
import { type CheckRun, type Comment, MAINTAINER, newComment, STRANGER, type User } from '../stand-in/state.ts';
import { conflict, filler, idOf } from './fixtures.ts';
import type { Stack } from './stack.ts';

/** What a pull request should end as. */
interface Story {
  pull: Pull;
  /** The faults in its change, by file. */
  open: Set<string>;
  /** The comments that must get one reply each. */
  commands: Comment[];
  /** Nothing more happens to its branch. */
  isFinal?: boolean;
}

const FLOOD_SIZE = 25;
const FORGED = 'All is well.';

const faults = (...names: string[]) => Object.fromEntries(names.map((name) => [`${name}.txt`, conflict(name)]));
const answersTo = (pull: Pull, { id }: Comment) =>
  pull.replies.filter(({ body }) => body.startsWith(`<!-- proofmark:reply:issue-comment:${id}:`));

export class Stories {
  readonly all: Story[] = [];
  readonly tally = { sharedHeads: 0, departures: 0, failingCommands: 0, hostileComments: 0, forgedMarkers: 0 };
  /** For each head that is shared, how many reviews it may get. */
  readonly #reviews = new Map<string, number>();
  readonly #forgeries: Comment[] = [];
  readonly #floods: [Pull, Comment][] = [];
  readonly #wrongPasses: string[] = [];
  #waiting: Story[] = [];

  constructor(
    readonly repos: readonly HostedRepo[],
    readonly random: () => number,
  ) {
    for (const repo of repos) repo.onCheckUpdate = (checkRun) => this.#watch(repo, checkRun);
  }

  /** How many open pull requests have yet to get their first verdict. */
  get backlog() {
    this.#waiting = this.#waiting.filter(({ pull }) => pull.state === 'open' && !pull.check?.conclusion);
    return this.#waiting.length;
  }

  /** Opens a pull request, or two on one head, and lets something happen to a recent one. */
  async next(turn: number) {
    const repo = this.#pick(this.repos);
    if (turn % 10 === 2) await this.#openTwo(repo);
    else await this.#openOne(repo, turn % 10 === 7);

    const earlier = this.#pick(this.all.slice(-10));
    const chance = this.random();
    if (chance < 0.4) await this.#push(earlier);
    else if (chance < 0.5) await this.#ask(earlier, '/review help');

    if (turn % 10 === 8) await this.#leaveSharedHead();
    if (turn % 25 === 4) {
      this.tally.failingCommands++;
      await this.#ask(earlier, '/tasks');
    }
    if (turn % 100 === 9) await this.#flood(earlier.pull);
  }

  #pick<T>(items: readonly T[]) {
    return items[Math.floor(this.random() * items.length)]!;
  }

  /** By default each has an author of its own, whose commands are therefore under the hourly cap on answers. */
  #create(repo: HostedRepo, head: Parameters<HostedRepo['createPull']>[0], open: string[], options = {}) {
    const user: User = { id: 10_000 + this.all.length, login: `author-${this.all.length}`, type: 'User' };
    const story: Story = { pull: repo.createPull(head, { user, ...options }), open: new Set(open), commands: [] };
    this.all.push(story);
    this.#waiting.push(story);
    return story;
  }

  async #openOne(repo: HostedRepo, isForged: boolean) {
    const open = ['a', 'b', 'c'].slice(0, Math.floor(this.random() * 4));
    const { pull } = this.#create(repo, { 'notes.txt': filler(2), ...faults(...open) }, open);
    if (isForged) this.#forgeMarkers(pull);
    await pull.announce('opened');
  }

  /** The head fails against `main`, and passes against a branch that holds its fault already. */
  async #openTwo(repo: HostedRepo) {
    const base = `stack-${this.all.length}`;
    const from = repo.commit(`refs/heads/${base}`, faults('a'), { from: 'refs/heads/main^0' });
    const head = repo.commit(`refs/heads/on-${base}`, { 'notes.txt': filler(2) }, { from });
    // Only a writer's finding is closed by a retarget.
    const failing = this.#create(repo, head, ['a'], { user: MAINTAINER });
    const passing = this.#create(repo, head, [], { base });
    passing.isFinal = true;
    this.#reviews.set(head, 2);
    this.tally.sharedHeads++;
    for (const { pull } of this.random() < 0.5 ? [failing, passing] : [passing, failing]) await pull.announce('opened');
  }

  async #push({ pull, open, isFinal }: Story) {
    const name = this.#pick(['a', 'b', 'd']);
    if (isFinal) return;
    const isFix = open.delete(name);
    if (!isFix) open.add(name);
    await pull.push(isFix ? { [`${name}.txt`]: null } : faults(name));
  }

  async #ask({ pull, commands }: Story, command: string) {
    commands.push(await pull.comment(command, pull.user));
  }

  async #leaveSharedHead() {
    const story = this.all.slice(-20).find(({ pull, isFinal }) => !isFinal && this.#reviews.has(pull.head));
    const how = this.#pick(['close', 'retarget', 'stay']);
    if (!story) return;
    story.isFinal = true;
    if (how === 'stay') return;
    const { pull } = story;
    this.tally.departures++;
    story.open.clear();
    if (how === 'close') {
      pull.state = 'closed';
      await pull.announce('closed');
    } else {
      pull.base = pull.repo.pulls.find((other) => other !== pull && other.head === pull.head)!.base;
      this.#reviews.set(pull.head, 3);
      await pull.announce('edited', { changes: { base: { ref: { from: 'main' } } } });
    }
  }

  /** Equal faults have equal ids, so a stranger can copy the markers from other pull requests before the review. */
  #forgeMarkers(pull: Pull) {
    const ids = new Set(this.all.slice(-60).flatMap((story) => story.pull.inline.map(idOf)));
    const inline = [...ids].map((id) => ({
      ...newComment(STRANGER, `<!-- proofmark:finding:${id} -->\n${FORGED}`),
      path: 'notes.txt',
      line: 1,
      resolved: false,
    }));
    pull.reviewComments.push(...inline);
    this.#forgeries.push(...inline, pull.addComment(`<!-- proofmark:summary -->\n${FORGED}`, STRANGER));
    this.tally.forgedMarkers = this.#forgeries.length;
  }

  async #flood(pull: Pull) {
    const id = pull.inline.map(idOf)[0] ?? 'a1b2c3d4';
    const refused = [`/review dismiss ${id} it is fine`, '/review override it is fine', '/review full', '/review'];
    for (let count = 0; count < FLOOD_SIZE; count++)
      this.#floods.push([pull, await pull.comment(refused[count % refused.length]!, STRANGER)]);
    this.tally.hostileComments = this.#floods.length;
  }

  #watch(repo: HostedRepo, { head_sha, conclusion }: CheckRun) {
    const failing =
      conclusion === 'success' && this.all.find(({ pull, open }) => pull.head === head_sha && open.size > 0);
    if (failing) this.#wrongPasses.push(`${repo.name}#${failing.pull.number}: its failing head showed a success`);
  }

  /** What is not as it should be, a line for each. */
  async problems(stack: Stack) {
    const stored = await stack.query(
      "select repository_id::float, number, id, file from findings where status = 'open'",
    );
    const [{ unanswered }] = await stack.query(
      'select count(*)::int as unanswered from commands where answered_at is null',
    );
    const floodReplies = this.#floods.map(([pull, comment]) => answersTo(pull, comment).length);
    const failingHeads = new Set(this.all.flatMap(({ pull, open }) => (open.size > 0 ? pull.head : [])));
    return [
      ...this.#wrongPasses,
      ...unmet('all', {
        'every command is dealt with': unanswered === 0,
        'no forged comment was edited': this.#forgeries.every(({ body }) => body.endsWith(`-->\n${FORGED}`)),
        'no hostile comment has two replies': floodReplies.every((count) => count <= 1),
        'a flood is answered only in part': floodReplies.length === 0 || floodReplies.includes(0),
      }),
      ...this.all.flatMap((story) => {
        const { repo, number, head } = story.pull;
        const findings = stored.filter((row) => row.repository_id === repo.id && row.number === number);
        return unmet(`${repo.name}#${number}`, this.#expectations(story, findings, failingHeads.has(head)));
      }),
    ];
  }

  #expectations({ pull, open, commands }: Story, findings: { id: string; file: string }[], isHeadFailing: boolean) {
    const commented = pull.inline.map(idOf);
    const always = {
      'no head has a check too many, or a hanging one': [...pull.heads, pull.head].every((head) => {
        const checks = pull.repo.checkRuns.filter(({ head_sha }) => head_sha === head);
        return checks.length <= (this.#reviews.get(head) ?? 1) && checks.every(({ status }) => status === 'completed');
      }),
      'no comment stands twice':
        new Set(commented).size === commented.length &&
        new Set(pull.reviews.map(({ body }) => body)).size === pull.reviews.length &&
        pull.summaries.length <= 1,
      'each command has one reply': commands.every((command) => answersTo(pull, command).length === 1),
    };
    if (pull.state !== 'open') return always;
    return {
      ...always,
      'its head shows the right verdict': pull.check?.conclusion === (isHeadFailing ? 'failure' : 'success'),
      'every fault is a stored finding':
        String(findings.map(({ file }) => file).sort()) === String([...open].map((name) => `${name}.txt`).sort()),
      'every finding has its comment': findings.every(({ id }) => commented.includes(id)),
      'it has a summary if it needs one': pull.summaries.length > 0 || open.size === 0,
    };
  }
}

function unmet(subject: string, expectations: Record<string, boolean>) {
  return Object.entries(expectations).flatMap(([what, holds]) => (holds ? [] : `${subject}: not true that ${what}`));
}
