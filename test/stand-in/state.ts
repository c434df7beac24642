// What the stand-in keeps, in the shapes in which GitHub's API returns it.

export interface User {
  id: number;
  login: string;
  type: 'User' | 'Bot';
}

export const BOT: User = { id: 900, login: 'proofmark[bot]', type: 'Bot' };
export const MAINTAINER: User = { id: 1, login: 'maintainer', type: 'User' };
export const AUTHOR: User = { id: 2, login: 'contributor', type: 'User' };
export const STRANGER: User = { id: 3, login: 'stranger', type: 'User' };

export interface Comment {
  id: number;
  user: User;
  body: string;
  created_at: string;
  updated_at: string;
  /** Only GraphQL shows this. */
  lastEditedAt?: string;
  reactions: string[];
}

export interface ReviewComment extends Comment {
  path: string;
  line: number;
  start_line?: number;
  in_reply_to_id?: number;
  resolved: boolean;
}

export interface Annotation {
  path: string;
  start_line: number;
  end_line: number;
  annotation_level: string;
  message: string;
}

export interface CheckRun {
  id: number;
  name: string;
  head_sha: string;
  external_id?: string;
  details_url?: string;
  status: string;
  conclusion?: string;
  output: { title?: string; summary?: string; annotations_count: number };
  annotations: Annotation[];
  actions: { label: string; identifier: string }[];
}

// Above 2³², as GitHub's ids are.
let lastId = 5_000_000_000;
export const nextId = () => ++lastId;

/** GitHub's times have whole seconds. */
export const now = () => new Date().toISOString().replace(/\.\d+/, '');

export function newComment(user: User, body: string): Comment {
  return { id: nextId(), user, body, created_at: now(), updated_at: now(), reactions: [] };
}
