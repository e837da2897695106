title: "spacy-dsdm"
description: >
  Trains, evaluates and packages each component on public corpora, reproduces the papers' tables,
  and rebuilds the bundled weights and the teacher's heads. See docs/workflow.md.

vars:
  # Of plain text, for the teacher to label.
  words: 5100000
  # How many words the encoder reads in training, with repeats.
  encoder_words: 44000000
  # Where the corpora are. `spacy project assets` downloads them to assets/.
  # The path can have no spaces: Windows would keep any quotation marks around it.
  corpora: "assets"
  version: "0.1.0"
  ewt_url: "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/r2.16"
  nltk_url: "https://raw.githubusercontent.com/nltk/nltk_data/gh-pages/packages/corpora"

directories: ["assets", "corpus", "training", "metrics", "packages"]

assets:
  - dest: "assets/UD_English-EWT/en_ewt-ud-train.conllu"
    url: "${vars.ewt_url}/en_ewt-ud-train.conllu"
    checksum: "fa9865539033efcf99ea90f8b93d6646"
  - dest: "assets/UD_English-EWT/en_ewt-ud-dev.conllu"
    url: "${vars.ewt_url}/en_ewt-ud-dev.conllu"
    checksum: "cb1da95ff28a449cb9bc286c922e15e1"
  - dest: "assets/UD_English-EWT/en_ewt-ud-test.conllu"
    url: "${vars.ewt_url}/en_ewt-ud-test.conllu"
    checksum: "01630da0129f8600ef761dbcfd18b9e2"
  - dest: "assets/conll2000.zip"
    url: "${vars.nltk_url}/conll2000.zip"
    checksum: "9529b285edd5fe47271da69df1052301"
  - dest: "assets/senseval.zip"
    url: "${vars.nltk_url}/senseval.zip"
    checksum: "bfc6a33c62ddc2ec24b02701a2f364ff"
  # `senses`, `roles`, `weights` and `teacher` need these. scripts/corpora/verify.py has their checksums.
  - dest: "assets/propbank-release.zip"
    url: "https://codeload.github.com/propbank/propbank-release/zip/4abade0b53ce4a181e1d98b3518101c1a44d395a"
    extra: true
  - dest: "assets/gum.zip"
    url: "https://codeload.github.com/amir-zeldes/gum/zip/refs/tags/V11.1.0"
    extra: true
  - dest: "assets/wordnet.zip"
    url: "${vars.nltk_url}/wordnet.zip"
    checksum: "b3f38606f626e54c6f060548546f71f0"
    extra: true
  - dest: "assets/semcor.zip"
    url: "https://codeload.github.com/marcverhagen/semcor/zip/d2ff7867"
    extra: true
  - dest: "assets/wsd-evaluation.zip"
    url: "https://codeload.github.com/HSLCY/GlossBERT/zip/64d282d5"
    extra: true
  - dest: "assets/propbank-frames.tar.gz"
    url: "https://codeload.github.com/propbank/propbank-frames/tar.gz/c66e0ccf"
    extra: true

workflows:
  all: [verify, convert, train-tagger, train-chunker, evaluate, package]
  quick: [convert-sample, train-sample, evaluate-sample, package-sample]
  parsing: [verify, train-parser, evaluate-parser]
  senses: [verify-senses, train-wsd, evaluate-wsd]
  roles: [verify-propbank, train-srl, evaluate-srl]
  reproduce:
    - verify
    - reproduce-chunking
    - verify-senseval
    - reproduce-senses
    - reproduce-parsing
    - reproduce-arguments
  weights:
    - verify-open
    - build-definitions
    - label-names
    - label-text
    - prepare-gold
    - prepare-names
    - rewrite
    - build-breaks
    - build-tagger
    - build-parser
    - build-senses
    - choose-vocabulary
    - train-encoder
    - export-encoder
    - build-chunker
    - build-roles
    - build-entities
    - build-coreference
    - build-events
  teacher: [verify-teacher, label-names, encode-corpora, train-heads, pack-heads]

commands:
  - name: verify
    help: "Check that EWT and CoNLL-2000 are the pinned releases"
    script:
      - 'python -m scripts.corpora.verify ${vars.corpora} ewt conll2000'

  - name: convert
    help: "Convert the corpora to DocBins, holding out the end of CoNLL-2000's training file"
    script:
      - 'python -m spacy_dsdm convert ${vars.corpora}/UD_English-EWT/en_ewt-ud-train.conllu corpus/ewt/train.spacy --sentences-per-doc 10'
      - 'python -m spacy_dsdm convert ${vars.corpora}/UD_English-EWT/en_ewt-ud-dev.conllu corpus/ewt/dev.spacy'
      - 'python -m spacy_dsdm convert ${vars.corpora}/UD_English-EWT/en_ewt-ud-test.conllu corpus/ewt/test.spacy'
      - 'python -m spacy_dsdm convert ${vars.corpora}/conll2000.zip/conll2000/train.txt corpus/conll2000/whole.spacy --sentences-per-doc 10'
      - 'python -m spacy_dsdm convert ${vars.corpora}/conll2000.zip/conll2000/test.txt corpus/conll2000/test.spacy'
      - "python -m scripts.corpora.hold_out corpus/conll2000/whole.spacy corpus/conll2000/train.spacy corpus/conll2000/dev.spacy"
    deps: ["${vars.corpora}/UD_English-EWT", "${vars.corpora}/conll2000.zip"]
    outputs: ["corpus/ewt", "corpus/conll2000"]

  - name: train-tagger
    help: "Train a tagger on EWT"
    script:
      - "python -m spacy train configs/tagger.cfg --output training/tagger --paths.train corpus/ewt/train.spacy --paths.dev corpus/ewt/dev.spacy"
    deps: ["configs/tagger.cfg", "corpus/ewt"]
    outputs: ["training/tagger/model-last"]

  - name: train-chunker
    help: "Train a chunker on CoNLL-2000"
    script:
      - "python -m spacy train configs/chunker.cfg --output training/chunker --paths.train corpus/conll2000/train.spacy --paths.dev corpus/conll2000/dev.spacy"
    deps: ["configs/chunker.cfg", "corpus/conll2000"]
    outputs: ["training/chunker/model-last"]

  - name: evaluate
    help: "Score both pipelines on the test files"
    script:
      - "python -m spacy_dsdm evaluate training/tagger/model-last corpus/ewt/test.spacy --output metrics/tagger.json"
      - "python -m spacy_dsdm evaluate training/chunker/model-last corpus/conll2000/test.spacy --given tags --output metrics/chunker.json"
    deps: ["training/tagger/model-last", "training/chunker/model-last", "corpus/ewt", "corpus/conll2000"]
    outputs: ["metrics/tagger.json", "metrics/chunker.json"]

  - name: package
    help: "Build a wheel of each pipeline"
    script:
      - "python -m spacy package training/tagger/model-last packages --name dsdm_tagger_ewt --version ${vars.version} --build wheel --force"
      - "python -m spacy package training/chunker/model-last packages --name dsdm_chunker_conll2000 --version ${vars.version} --build wheel --force"
    deps: ["training/tagger/model-last", "training/chunker/model-last"]
    outputs_no_cache:
      - "packages/en_dsdm_tagger_ewt-${vars.version}/dist"
      - "packages/en_dsdm_chunker_conll2000-${vars.version}/dist"

  - name: train-parser
    help: "Train a parser on EWT"
    script:
      - 'python -m spacy_dsdm train parser ${vars.corpora}/UD_English-EWT/en_ewt-ud-train.conllu training/parser'
    outputs: ["training/parser"]

  - name: evaluate-parser
    help: "Score it on the test file"
    script:
      - 'python -m spacy_dsdm evaluate training/parser ${vars.corpora}/UD_English-EWT/en_ewt-ud-test.conllu --output metrics/parser.json'
    deps: ["training/parser"]
    outputs: ["metrics/parser.json"]

  - name: verify-senses
    help: "Unpack and check SemCor and the all-words evaluation sets"
    script:
      - 'python -m scripts.corpora.verify ${vars.corpora} semcor wsd-evaluation'

  - name: train-wsd
    help: "Train an all-words sense model on SemCor"
    script:
      - 'python -m spacy_dsdm train wsd ${vars.corpora}/semcor3.0 training/wsd --epochs 3 --model dsdm:learn_rate=0.04,margin=1,temperature=1,dropout=0.35,prune=0.07'
    outputs: ["training/wsd"]

  - name: evaluate-wsd
    help: "Score it on the five all-words sets"
    script:
      - 'python -m spacy_dsdm evaluate training/wsd ${vars.corpora}/wsd-evaluation --given lemmas --single-words --output metrics/wsd.json'
    deps: ["training/wsd"]
    outputs: ["metrics/wsd.json"]

  - name: verify-propbank
    help: "Unpack and check EWT's PropBank layer"
    script:
      - 'python -m scripts.corpora.verify ${vars.corpora} ewt propbank'

  - name: train-srl
    help: "Train a role labeller on it"
    script:
      - 'python -m spacy_dsdm train srl ${vars.corpora}/propbank-release/data/google/ewt training/srl --words ${vars.corpora}/UD_English-EWT/en_ewt-ud-train.conllu --epochs 5'
    outputs: ["training/srl"]

  - name: evaluate-srl
    help: "Score it on the test file"
    script:
      - 'python -m spacy_dsdm evaluate training/srl ${vars.corpora}/propbank-release/data/google/ewt --words ${vars.corpora}/UD_English-EWT/en_ewt-ud-test.conllu --output metrics/srl.json'
    deps: ["training/srl"]
    outputs: ["metrics/srl.json"]

  - name: convert-sample
    help: "Convert the sample to DocBins"
    script:
      - "python -m spacy_dsdm convert assets/sample/train.conll corpus/sample/train.spacy"
      - "python -m spacy_dsdm convert assets/sample/dev.conll corpus/sample/dev.spacy"
    deps: ["assets/sample"]
    outputs: ["corpus/sample"]

  - name: train-sample
    help: "Train a tagger and a chunker on the sample"
    script:
      - "python -m spacy train configs/tagger.cfg --output training/sample-tagger --paths.train corpus/sample/train.spacy --paths.dev corpus/sample/dev.spacy --training.eval_frequency 3"
      - "python -m spacy train configs/chunker.cfg --output training/sample-chunker --paths.train corpus/sample/train.spacy --paths.dev corpus/sample/dev.spacy --training.eval_frequency 3"
    deps: ["configs", "corpus/sample"]
    outputs: ["training/sample-tagger/model-last", "training/sample-chunker/model-last"]

  - name: evaluate-sample
    help: "Score the sample's pipelines on its development file"
    script:
      - "python -m spacy_dsdm evaluate training/sample-tagger/model-last corpus/sample/dev.spacy --output metrics/sample-tagger.json"
      - "python -m spacy_dsdm evaluate training/sample-chunker/model-last corpus/sample/dev.spacy --given tags --output metrics/sample-chunker.json"
    deps: ["training/sample-tagger/model-last", "training/sample-chunker/model-last"]
    outputs: ["metrics/sample-tagger.json", "metrics/sample-chunker.json"]

  - name: package-sample
    help: "Write the sample's chunker as a package's source folder"
    script:
      - "python -m spacy package training/sample-chunker/model-last packages --name dsdm_sample --version ${vars.version} --build none --force"
    deps: ["training/sample-chunker/model-last"]
    outputs_no_cache: ["packages/en_dsdm_sample-${vars.version}"]

  - name: verify-conll2000
    help: "Check that CoNLL-2000 is the pinned release"
    script:
      - 'python -m scripts.corpora.verify ${vars.corpora} conll2000'

  - name: reproduce-chunking
    help: "Regenerate the papers' chunking tables, and plot the threshold curve"
    script:
      - 'python -m scripts.reproduce.chunking ${vars.corpora}/conll2000.zip/conll2000/train.txt ${vars.corpora}/conll2000.zip/conll2000/test.txt metrics/reproduce'
    outputs_no_cache: ["metrics/reproduce"]

  - name: verify-senseval
    help: "Check that the lexical samples are the pinned release"
    script:
      - 'python -m scripts.corpora.verify ${vars.corpora} senseval'

  - name: reproduce-senses
    help: "Regenerate the papers' tables for line, interest, serve and hard"
    script:
      - 'python -m scripts.reproduce.senses ${vars.corpora}/senseval.zip/senseval metrics/reproduce-senses'
    outputs_no_cache: ["metrics/reproduce-senses"]

  - name: reproduce-parsing
    help: "Base templates, derived templates and mined rules, at beam widths 1 to 64"
    script:
      - 'python -m scripts.reproduce.parsing ${vars.corpora}/UD_English-EWT/en_ewt-ud-train.conllu ${vars.corpora}/UD_English-EWT/en_ewt-ud-test.conllu metrics/reproduce'
    outputs_no_cache: ["metrics/reproduce/parsing.md"]

  - name: reproduce-arguments
    help: "The papers' argument identification. Needs wsj-sample, which has no download"
    script:
      - 'python -m scripts.reproduce.arguments ${vars.corpora}/wsj-sample metrics/reproduce'

  - name: verify-open
    help: "Unpack and check the corpora behind the bundled weights"
    script:
      - 'python -m scripts.corpora.verify ${vars.corpora} ewt propbank gum wordnet semcor frames'

  - name: label-names
    help: "Have en_core_web_trf label entities in plain text and the open corpora of names"
    script:
      - 'python -m scripts.weights.teacher.names ${vars.corpora} corpus/teacher'
    outputs:
      - "corpus/teacher/text.spacy"
      - "corpus/teacher/uner.spacy"
      - "corpus/teacher/wikigold.spacy"
      - "corpus/teacher/wnut.spacy"
      - "corpus/teacher/uner-dev.spacy"

  - name: label-text
    help: "Have the teacher label the plain text. It goes on where it stopped"
    script:
      - 'python -m scripts.weights.label_text ${vars.corpora} corpus/weights ${vars.words} --n-process 2'

  - name: prepare-gold
    help: "Convert the gold corpora and WordNet's word forms"
    script:
      - 'python -m scripts.weights.wordnet_forms ${vars.corpora}/wordnet-3.0 corpus/wordnet-forms.tsv'
      - 'python -m scripts.weights.prepare gold ${vars.corpora} corpus/weights'
    outputs: ["corpus/wordnet-forms.tsv", "corpus/weights/glosses"]

  - name: prepare-names
    help: "Convert the entities that the teacher's head learned from"
    script:
      - "python -m scripts.weights.prepare names corpus/teacher corpus/weights"
    deps:
      - "corpus/teacher/text.spacy"
      - "corpus/teacher/uner.spacy"
      - "corpus/teacher/wikigold.spacy"
      - "corpus/teacher/wnut.spacy"
    outputs: ["corpus/weights/names"]

  - name: rewrite
    help: "Make the rarer kinds of sentence from the teacher's labels"
    script:
      - 'python -m scripts.weights.prepare rewrite ${vars.corpora} corpus/weights'
    deps: ["corpus/weights/silver"]
    outputs: ["corpus/weights/synthetic"]

  - name: build-breaks
    help: "Train the bundled table of sentence breaks"
    script:
      - "python -m scripts.weights.breaks corpus/weights spacy_dsdm/weights/en"
    deps: ["corpus/weights/silver"]
    outputs: ["spacy_dsdm/weights/en/breaks.dsdm"]

  - name: build-tagger
    help: "Train the tagger's tables, and a tagger on each half of the data"
    script:
      - 'python -m scripts.weights.students fold-taggers corpus/weights corpus/wordnet-forms.tsv'
      - 'python -m scripts.weights.students tagger corpus/weights corpus/wordnet-forms.tsv spacy_dsdm/weights/en'
    deps: ["corpus/weights/synthetic"]
    outputs: ["corpus/weights/tagger-1.dsdm", "spacy_dsdm/weights/en/tagger.dsdm"]

  - name: build-parser
    help: "Train the parser's tables"
    script:
      - 'python -m scripts.weights.students parser corpus/weights spacy_dsdm/weights/en'
    deps: ["spacy_dsdm/weights/en/tagger.dsdm"]
    outputs: ["spacy_dsdm/weights/en/parser.dsdm"]

  - name: build-senses
    help: "Train the senses' table on WordNet and SemCor, and then on the rest"
    script:
      - 'python -m scripts.weights.build_senses ${vars.corpora} corpus/weights'
      - 'python -m scripts.weights.students senses corpus/weights spacy_dsdm/weights/en'
    deps: ["spacy_dsdm/weights/en/tagger.dsdm"]
    outputs: ["spacy_dsdm/weights/en/wsd.dsdm"]

  - name: choose-vocabulary
    help: "Choose the encoder's words, affixes and shapes, and take RoBERTa's embeddings of the words"
    script:
      - 'python -m scripts.weights.encoder.vocabulary ${vars.corpora} corpus/weights/encoder'
    outputs: ["corpus/weights/encoder/vocabulary.npz"]

  - name: train-encoder
    help: "Train the encoder and its heads. It goes on where it stopped"
    script:
      - 'python -m scripts.weights.encoder.train corpus/weights --words ${vars.encoder_words}'
    deps:
      - "corpus/weights/encoder/vocabulary.npz"
      - "corpus/weights/names"
      - "corpus/weights/synthetic"
      - "spacy_dsdm/weights/en/tagger.dsdm"
      - "spacy_dsdm/weights/en/parser.dsdm"
      - "spacy_dsdm/weights/en/wsd.dsdm"
    outputs: ["corpus/weights/encoder/network.pt"]

  - name: export-encoder
    help: "Round it to integers, and write it with each task's head"
    script:
      - "python -m scripts.weights.encoder.export corpus/weights spacy_dsdm/weights/en"
    deps:
      - "corpus/weights/encoder/network.pt"
      - "spacy_dsdm/weights/en/tagger.dsdm"
      - "spacy_dsdm/weights/en/parser.dsdm"
      - "spacy_dsdm/weights/en/wsd.dsdm"
    outputs:
      - "spacy_dsdm/weights/en/encoder.dsdm"
      - "spacy_dsdm/weights/en/tagger-context.dsdm"
      - "spacy_dsdm/weights/en/parser-context.dsdm"
      - "spacy_dsdm/weights/en/wsd-context.dsdm"
      - "spacy_dsdm/weights/en/ner-context.dsdm"

  - name: build-chunker
    help: "Train the bundled chunker, on tags made with the encoder and without it"
    script:
      - 'python -m scripts.weights.students chunker corpus/weights spacy_dsdm/weights/en'
    deps: ["spacy_dsdm/weights/en/tagger.dsdm", "spacy_dsdm/weights/en/tagger-context.dsdm"]
    outputs: ["spacy_dsdm/weights/en/chunker.dsdm"]

  - name: build-roles
    help: "Train the bundled role labeller, on trees made with the encoder and without it"
    script:
      - 'python -m scripts.weights.students roles ${vars.corpora} corpus/weights spacy_dsdm/weights/en --max-tokens 4700000'
    deps: ["spacy_dsdm/weights/en/parser.dsdm", "spacy_dsdm/weights/en/parser-context.dsdm"]
    outputs: ["spacy_dsdm/weights/en/srl.dsdm"]

  - name: build-entities
    help: "Train the table that finds entities without the encoder"
    script:
      - "python -m scripts.weights.students entities corpus/weights spacy_dsdm/weights/en --max-tokens 3500000"
    deps: ["corpus/weights/silver", "corpus/weights/names"]
    outputs: ["spacy_dsdm/weights/en/ner.dsdm"]

  - name: build-coreference
    help: "Train the bundled resolver, and make its lexicon of nouns and given names"
    script:
      - 'python -m scripts.weights.coreference ${vars.corpora} corpus/weights spacy_dsdm/weights/en'
    deps:
      - "corpus/weights/encoder/vocabulary.npz"
      - "spacy_dsdm/weights/en/parser-context.dsdm"
      - "spacy_dsdm/weights/en/ner-context.dsdm"
    outputs: ["spacy_dsdm/weights/en/coref.dsdm"]

  # The role labeller's 4.7 million tokens end before the teacher's shard 238.
  - name: build-events
    help: "Derive what governing words imply, and train the table of events' confidences"
    script:
      - 'python -m scripts.weights.events ${vars.corpora} corpus/weights spacy_dsdm/weights/en --first-unseen 238'
    deps: ["spacy_dsdm/weights/en/srl.dsdm"]
    outputs: ["spacy_dsdm/weights/en/events.dsdm"]

  - name: build-definitions
    help: "Pack WordNet's definitions and relations, its nouns for things, and PropBank's frame files"
    script:
      - 'python -m scripts.weights.build_definitions ${vars.corpora} spacy_dsdm/weights/en'
      - 'python -m scripts.weights.things ${vars.corpora} spacy_dsdm/weights/en'

  - name: verify-teacher
    help: "Unpack and check the corpora behind the teacher's heads"
    script:
      - 'python -m scripts.corpora.verify ${vars.corpora} ewt propbank gum wordnet semcor frames conll2000 wsd-evaluation'

  - name: encode-corpora
    help: "Run the transformer over those corpora once. It goes on where it stopped"
    script:
      - 'python -m scripts.weights.teacher.encode ${vars.corpora} corpus/teacher'

  - name: train-heads
    help: "Train the teacher's four heads on the encoded corpora"
    script:
      - "python -m scripts.weights.teacher.syntax corpus/teacher"
      - "python -m scripts.weights.teacher.roles corpus/teacher"
      - 'python -m scripts.weights.teacher.senses ${vars.corpora} corpus/teacher'
      - "python -m scripts.weights.teacher.entities corpus/teacher"

  - name: pack-heads
    help: "Put them in one file, replacing the one in spacy_dsdm/weights/en"
    script:
      - "python -m scripts.weights.teacher.pack corpus/teacher spacy_dsdm/weights/en"
