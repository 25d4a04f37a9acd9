import type { CreateUser, PageQuery, UpdateUser, User, UserPage } from "./schemas.js";

const ID_PREFIX = "usr_";

const seed: User[] = [
  { id: "usr_1", name: "Ada Lovelace", email: "ada@example.com", role: "admin", createdAt: "2025-01-06T09:00:00Z" },
  { id: "usr_2", name: "Alan Turing", email: "alan@example.com", role: "member", createdAt: "2025-01-07T10:30:00Z" },
  { id: "usr_3", name: "Mary Keller", email: "mary@example.com", role: "viewer", createdAt: "2025-01-08T14:15:00Z" },
];

const usersById = new Map<string, User>(seed.map((user) => [user.id, user]));
let lastSequence = seed.length;

function sequenceOf(id: string): number {
  return Number(id.slice(ID_PREFIX.length));
}

export function listUsers({ limit, cursor }: PageQuery): UserPage {
  // Comparing sequence numbers keeps a cursor usable after the user it points at is deleted.
  const after = cursor === undefined ? 0 : sequenceOf(cursor);
  const remaining = [...usersById.values()].filter((user) => sequenceOf(user.id) > after);
  const data = remaining.slice(0, limit);
  return { data, nextCursor: remaining.length > limit ? (data.at(-1)?.id ?? null) : null };
}

export function getUser(id: string): User | undefined {
  return usersById.get(id);
}

export function createUser(input: CreateUser): User {
  lastSequence += 1;
  const user: User = {
    id: `${ID_PREFIX}${lastSequence}`,
    ...input,
    role: input.role ?? "member",
    createdAt: new Date().toISOString().replace(/\.\d+Z$/, "Z"),
  };
  usersById.set(user.id, user);
  return user;
}

export function updateUser(id: string, changes: UpdateUser): User | undefined {
  const user = usersById.get(id);
  return user && Object.assign(user, changes);
}

export function deleteUser(id: string): boolean {
  return usersById.delete(id);
}
