-- Format 1. docs/knowledge.md describes every column. Offsets count a text's characters.
CREATE TABLE texts (
    id TEXT PRIMARY KEY NOT NULL,
    date TEXT,
    fields TEXT NOT NULL,
    digest TEXT NOT NULL
);
CREATE TABLE sentences (
    id INTEGER PRIMARY KEY,
    text_id TEXT NOT NULL REFERENCES texts,
    start_char INTEGER NOT NULL,
    end_char INTEGER NOT NULL,
    page INTEGER,
    text TEXT NOT NULL
);
CREATE INDEX sentences_by_text ON sentences (text_id);
CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    text_id TEXT NOT NULL REFERENCES texts,
    sentence_id INTEGER NOT NULL REFERENCES sentences,
    parent_id INTEGER REFERENCES events,
    predicate TEXT NOT NULL,
    verb TEXT NOT NULL,
    roleset TEXT NOT NULL,
    synset TEXT,
    supersense TEXT,
    status TEXT NOT NULL,
    source TEXT,
    date TEXT,
    amount REAL,
    unit TEXT,
    amount_text TEXT,
    confidence REAL,
    start_char INTEGER NOT NULL,
    end_char INTEGER NOT NULL
);
CREATE INDEX events_by_sentence ON events (sentence_id);
CREATE INDEX events_by_verb ON events (verb);
CREATE TABLE participants (
    event_id INTEGER NOT NULL REFERENCES events,
    role TEXT NOT NULL,
    name TEXT NOT NULL,
    type TEXT,
    key TEXT,
    synset TEXT,
    preposition TEXT,
    text TEXT NOT NULL,
    start_char INTEGER NOT NULL,
    end_char INTEGER NOT NULL,
    phrase_start INTEGER NOT NULL,
    phrase_end INTEGER NOT NULL
);
CREATE INDEX participants_by_event ON participants (event_id);
CREATE TABLE mentions (
    sentence_id INTEGER NOT NULL REFERENCES sentences,
    name TEXT,
    type TEXT,
    chain INTEGER,
    start_char INTEGER NOT NULL,
    end_char INTEGER NOT NULL
);
CREATE INDEX mentions_by_sentence ON mentions (sentence_id);
CREATE TABLE names (
    name TEXT NOT NULL,
    type TEXT NOT NULL,
    key TEXT NOT NULL,
    last_word TEXT NOT NULL,
    joined TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (name, type)
);
CREATE INDEX names_by_key ON names (key);
CREATE INDEX names_by_last_word ON names (last_word);
CREATE TABLE aliases (
    key TEXT PRIMARY KEY NOT NULL,
    name TEXT NOT NULL
);
CREATE TABLE terms (
    term TEXT NOT NULL,
    verb TEXT NOT NULL,
    event_id INTEGER NOT NULL,
    PRIMARY KEY (term, verb, event_id)
) WITHOUT ROWID;
