assembly.Bank:
  ():
    graph: [position 1, keyword]
    questions: [position 2, keyword]
    (requires): [graph, questions]
  __len__(): {}
  compared():
    seconds: [position 1, keyword]
    (requires): [seconds]
  loads():
    weights: [position 1, keyword]
    (requires): [weights]
  similar_groups(): {}
  with_papers_ago():
    papers_ago: [position 1, keyword]
    (requires): [papers_ago]
  with_points():
    points: [position 1, keyword]
    (requires): [points]
  with_results():
    results: [position 1, keyword]
    (requires): [results]
assembly.Bank(): [.bloom, .breadth, .cover, .graph, .has_answer, .main_topic, .minutes, .p_value, .papers_ago, .pattern, .points,
  .position, .questions, .steps, .students, .type, .type_codes]
assembly.Blueprint:
  is: [dataclass]
  attributes: [length, difficulty, length_mode, key_topics, bloom_mix, weights, load_weights, decay, scope, rules, forms,
    max_overlap, alternatives, search, time_limit, shortest]
  ():
    length: [position 1, keyword]
    difficulty: [position 2, keyword]
    length_mode: [position 3, keyword, default "exact"]
    key_topics: [position 4, keyword, 'default []']
    bloom_mix: [position 5, keyword, default null]
    weights: [position 6, keyword, 'default {"emphasis": 0.25, "coverage": 0.25, "bloom": 0.25, "difficulty": 0.25}']
    load_weights: [position 7, keyword, 'default [0.3333333333333333, 0.3333333333333333, 0.3333333333333333]']
    decay: [position 8, keyword, default 0.5]
    scope: [position 9, keyword, 'default []']
    rules: [position 10, keyword, default "Rules()"]
    forms: [position 11, keyword, default 1]
    max_overlap: [position 12, keyword, default 0]
    alternatives: [position 13, keyword, default 0]
    search: [position 14, keyword, default "Search()"]
    time_limit: [position 15, keyword, default 10]
    (requires): [length, difficulty]
  changed():
    changes: [position 1, keyword]
    (requires): [changes]
  from_dict():
    data: [position 1, keyword]
    (requires): [data]
  to_dict(): {}
assembly.Blueprint().rules: [.avoid_similar, .enemies, .exclude, .include, .max_per_topic, .min_per_key_topic, .minutes, .not_in_last,
  .points, .require_answer, .together, .types, .unlike]
assembly.Blueprint().search: [.crossover, .epochs, .mutation, .population]
assembly.CycleError:
  is: [InputError, ValueError, Exception]
  ():
    cycle: [position 1, keyword]
    names: [position 2, keyword, default null]
    (requires): [cycle]
assembly.CycleError(): [.cycle, .errors]
assembly.InputError:
  is: [ValueError, Exception]
  ():
    errors: [position 1, keyword]
    (requires): [errors]
assembly.InputError(): [.errors]
assembly.METHODS: [a mapping, has auto, has lp, has dpga-as, has ga-as, has ga, has aco, has pso, has random]
assembly.Question:
  is: [dataclass]
  attributes: [id, topics, bloom, steps, points, minutes, type, has_answer, text, papers_ago, students, p_value]
  ():
    id: [position 1, keyword]
    topics: [position 2, keyword]
    bloom: [position 3, keyword]
    steps: [position 4, keyword]
    points: [position 5, keyword, default null]
    minutes: [position 6, keyword, default null]
    type: [position 7, keyword, default "short_answer"]
    has_answer: [position 8, keyword, default true]
    text: [position 9, keyword, default ""]
    papers_ago: [position 10, keyword, default null]
    students: [position 11, keyword, default 0]
    p_value: [position 12, keyword, default 0]
    (requires): [id, topics, bloom, steps]
assembly.Result:
  is: [dataclass]
  attributes: [status, method, seed, bound, seconds, conflicts, forms, history, weakest_bound]
  ():
    status: [position 1, keyword]
    method: [position 2, keyword]
    seed: [position 3, keyword]
    bound: [position 4, keyword]
    seconds: [position 5, keyword]
    conflicts: [position 6, keyword]
    forms: [position 7, keyword]
    history: [position 8, keyword, 'default []']
    weakest_bound: [position 9, keyword, default null]
    (requires): [status, method, seed, bound, seconds, conflicts, forms]
  to_dict(): {}
assembly.TopicGraph:
  ():
    prerequisites: [position 1, keyword]
    names: [position 2, keyword, default null]
    (requires): [prerequisites]
  covered_by():
    ids: [position 1, keyword]
    (requires): [ids]
  importance():
    key_topics: [position 1, keyword]
    scope: [position 2, keyword]
    decay: [position 3, keyword]
    (requires): [key_topics, scope, decay]
  layers(): {}
  name():
    id: [position 1, keyword]
    (requires): [id]
  with_prerequisites():
    ids: [position 1, keyword]
    (requires): [ids]
assembly.TopicGraph(): [.closure, .position, .topics]
assembly.__all__: [METHODS, Bank, Blueprint, CycleError, InputError, Question, Result, TopicGraph, check, explain, possible,
  solve, survey, swaps]
assembly.check:
  bank: [position 1, keyword]
  blueprint: [position 2, keyword]
  (requires): [bank, blueprint]
assembly.explain:
  bank: [position 1, keyword]
  blueprint: [position 2, keyword]
  question_ids: [position 3, keyword]
  (requires): [bank, blueprint, question_ids]
assembly.explain(): ['[scores]', '[scores][emphasis]', '[scores][coverage]', '[scores][bloom]', '[scores][difficulty]', '[scores][fitness]',
  '[bloom]', '[bloom][0][level]', '[bloom][0][asked]', '[bloom][0][got]', '[difficulty]', '[difficulty][asked]', '[difficulty][got]',
  '[difficulty][range]', '[points]', '[points][asked]', '[points][got]', '[minutes]', '[minutes][asked]', '[minutes][got]',
  '[topics]', '[topics][limits]', '[questions]', '[questions][0][id]', '[questions][0][difficulty]', '[questions][0][emphasis]',
  '[questions][0][points]', '[questions][0][minutes]', '[questions][0][reasons]', '[broken]']
assembly.possible:
  bank: [position 1, keyword]
  blueprint: [position 2, keyword]
  seconds: [position 3, keyword, default 0.3]
  (requires): [bank, blueprint]
assembly.similarity.similar_pairs:
  texts: [position 1, keyword]
  threshold: [position 2, keyword, default 0.85]
  (requires): [texts]
assembly.similarity.similar_pairs()[0]: [a tuple of 3, '[0] is .first', '[1] is .second', '[2] is .score']
assembly.solve:
  bank: [position 1, keyword]
  blueprint: [position 2, keyword]
  method: [keyword, default "auto"]
  seed: [keyword, default 0]
  progress: [keyword, default null]
  cancelled: [keyword, default null]
  (requires): [bank, blueprint]
assembly.solve().conflicts[0]: [.fix, .length_fix, .message, .rule]
assembly.solve().conflicts[0].fix: [.changes, .label]
assembly.solve().forms[0]: [.questions, .scores, .weights]
assembly.solvers.genetic.Settings:
  is: [dataclass]
  attributes: [population, crossover, mutation, epochs, count_aware_seed, repair, guided_swaps, local_search, seeded, adaptive]
  ():
    population: [position 1, keyword, default 200]
    crossover: [position 2, keyword, default 0.9]
    mutation: [position 3, keyword, default 0.4]
    epochs: [position 4, keyword, default 30]
    count_aware_seed: [position 5, keyword, default true]
    repair: [position 6, keyword, default true]
    guided_swaps: [position 7, keyword, default true]
    local_search: [position 8, keyword, default true]
    seeded: [position 9, keyword, default true]
    adaptive: [position 10, keyword, default true]
  under():
    search: [position 1, keyword]
    (requires): [search]
assembly.survey:
  bank: [position 1, keyword]
  blueprint: [position 2, keyword]
  (requires): [bank, blueprint]
assembly.survey(): ['[eligible]', '[difficulty_range]', '[typical_difficulty]', '[bloom_counts]', '[topic_counts]', '[topic_counts][limits]']
assembly.swaps:
  bank: [position 1, keyword]
  blueprint: [position 2, keyword]
  question_ids: [position 3, keyword]
  leaving: [position 4, keyword]
  count: [position 5, keyword, default 5]
  other_forms: [position 6, keyword, 'default []']
  (requires): [bank, blueprint, question_ids, leaving]
assembly.swaps()[0]: [.difficulty_change, .fitness_change, .id, .topics_gained, .topics_lost]
benchmarks.simulator.simulate:
  questions: [position 1, keyword]
  topics: [position 2, keyword]
  seed: [position 3, keyword, default 0]
  shallow: [position 4, keyword, default false]
  (requires): [questions, topics]
python -m benchmarks.backup: [runs]
python -m benchmarks.duplicates: [runs]
python -m benchmarks.experiments: [runs]
python -m benchmarks.import_scaling: [runs]
python -m benchmarks.importing: [runs]
python -m benchmarks.item_analysis: [runs]
python -m benchmarks.labelling: [runs]
python -m benchmarks.lists: [runs]
python -m benchmarks.memory: [runs]
python -m benchmarks.printing: [runs]
python -m benchmarks.rush: [runs]
python -m benchmarks.swapping: [runs]
python -m benchmarks.targets: [runs]
testbank.celery.app: []
testbank.cli.main: {}
testbank.content.BLOOM_LEVELS: [a mapping, has 1, has 2, has 3, has 4, has 5, has 6]
testbank.content.Choice:
  is: [dataclass]
  attributes: [text, correct, match, feedback, fixed]
  ():
    text: [position 1, keyword]
    correct: [position 2, keyword, default false]
    match: [position 3, keyword, default ""]
    feedback: [position 4, keyword, default ""]
    fixed: [position 5, keyword, default false]
    (requires): [text]
testbank.content.Content:
  is: [dataclass]
  attributes: [text, type, choices, answer, solution, alternatives, tolerance, gaps, fingerprint, has_answer, image_names]
  ():
    text: [position 1, keyword]
    type: [position 2, keyword, default "short_answer"]
    choices: [position 3, keyword, 'default []']
    answer: [position 4, keyword, default ""]
    solution: [position 5, keyword, default ""]
    alternatives: [position 6, keyword, 'default []']
    tolerance: [position 7, keyword, default ""]
    gaps: [position 8, keyword, 'default []']
    (requires): [text]
  from_dict():
    data: [position 1, keyword]
    (requires): [data]
  problems(): {}
  texts(): {}
  to_dict(): {}
testbank.content.Entry:
  is: [dataclass]
  attributes: [content, labels, id, where, warnings, title, category]
  ():
    content: [position 1, keyword]
    labels: [position 2, keyword, default "Labels()"]
    id: [position 3, keyword, default ""]
    where: [position 4, keyword, default ""]
    warnings: [position 5, keyword, 'default []']
    title: [position 6, keyword, default ""]
    category: [position 7, keyword, 'default []']
    (requires): [content]
testbank.content.GAP_MARK: [a constant Pattern]
testbank.content.Gap:
  is: [dataclass]
  attributes: [answers, options, tolerance]
  ():
    answers: [position 1, keyword, 'default []']
    options: [position 2, keyword, 'default []']
    tolerance: [position 3, keyword, default ""]
testbank.content.IMAGE_LINK: [a constant Pattern]
testbank.content.Labels:
  is: [dataclass]
  attributes: [topics, bloom, steps, points, minutes, source, complete]
  ():
    topics: [position 1, keyword, 'default []']
    bloom: [position 2, keyword, default null]
    steps: [position 3, keyword, default null]
    points: [position 4, keyword, default null]
    minutes: [position 5, keyword, default null]
    source: [position 6, keyword, default ""]
  from_dict():
    data: [position 1, keyword]
    (requires): [data]
  problems(): {}
  to_dict(): {}
testbank.content.MAX_CHARACTERS: [a constant int]
testbank.content.PICKED_FROM: [a tuple, has multiple_choice, has multiple_answer]
testbank.content.TYPES: [a mapping, has multiple_choice, has multiple_answer, has true_false, has short_answer, has numerical,
  has matching, has ordering, has cloze, has essay]
testbank.content.TopicEntry:
  is: [dataclass]
  attributes: [id, name, prerequisites, where]
  ():
    id: [position 1, keyword]
    name: [position 2, keyword]
    prerequisites: [position 3, keyword, 'default []']
    where: [position 4, keyword, default ""]
    (requires): [id, name]
testbank.errors.Invalid:
  is: [Exception]
  attributes: [lines]
  ():
    errors: [position 1, keyword]
    (requires): [errors]
testbank.errors.Invalid(): [.errors, .lines]
testbank.printing.Exam:
  is: [dataclass]
  attributes: [title, course, items, date, minutes, images, layout, form, version, edition, instructions, key_title]
  ():
    title: [position 1, keyword]
    course: [position 2, keyword]
    items: [position 3, keyword]
    date: [position 4, keyword, default null]
    minutes: [position 5, keyword, default null]
    images: [position 6, keyword, 'default {}']
    layout: [position 7, keyword, default "Layout()"]
    form: [position 8, keyword, default null]
    version: [position 9, keyword, default ""]
    (requires): [title, course, items]
  check_points(): {}
testbank.printing.Item:
  is: [dataclass]
  attributes: [content, points, id, topic, bloom, order, opens, note]
  ():
    content: [position 1, keyword]
    points: [position 2, keyword]
    id: [position 3, keyword, default ""]
    topic: [position 4, keyword, default ""]
    bloom: [position 5, keyword, default null]
    order: [position 6, keyword, default null]
    opens: [position 7, keyword, default null]
    (requires): [content, points]
testbank.printing.Layout:
  is: [dataclass]
  attributes: [page_size, large_print, answer_room, marks_table, institution, logo, instructions, date_text, words]
  ():
    page_size: [position 1, keyword, default "a4"]
    large_print: [position 2, keyword, default false]
    answer_room: [position 3, keyword, default "by_points"]
    marks_table: [position 4, keyword, default false]
    institution: [position 5, keyword, default ""]
    logo: [position 6, keyword, default ""]
    instructions: [position 7, keyword, default ""]
    date_text: [position 8, keyword, default ""]
    words: [position 9, keyword, 'default {}']
  count():
    amount: [position 1, keyword]
    unit: [position 2, keyword]
    (requires): [amount, unit]
  facts():
    date: [position 1, keyword]
    minutes: [position 2, keyword]
    points: [position 3, keyword]
    (requires): [date, minutes, points]
  lines_to_answer():
    kind: [position 1, keyword]
    points: [position 2, keyword]
    (requires): [kind, points]
  word():
    name: [position 1, keyword]
    (requires): [name]
testbank.printing.Order:
  is: [dataclass]
  attributes: [choices, gaps]
  ():
    choices: [position 1, keyword, 'default []']
    gaps: [position 2, keyword, 'default []']
testbank.printing.Problem:
  is: [dataclass]
  attributes: [number, message]
  ():
    number: [position 1, keyword]
    message: [position 2, keyword]
    (requires): [number, message]
testbank.printing.Rendered:
  is: [dataclass]
  attributes: [question, key, warnings]
  ():
    question: [position 1, keyword]
    key: [position 2, keyword]
    warnings: [position 3, keyword, 'default []']
    (requires): [question, key]
testbank.printing.Section:
  is: [dataclass]
  attributes: [title, instructions]
  ():
    title: [position 1, keyword]
    instructions: [position 2, keyword, default ""]
    (requires): [title]
testbank.printing.__all__: [Exam, Item, Layout, Order, Problem, Rendered, Section, key_pdf, math_font_path, paper_pages, paper_pdf,
  problems, render_html]
testbank.printing.key_pdf:
  exam: [position 1, keyword]
  (requires): [exam]
testbank.printing.math_font_path: {}
testbank.printing.paper_pages:
  exam: [position 1, keyword]
  (requires): [exam]
testbank.printing.paper_pdf:
  exam: [position 1, keyword]
  (requires): [exam]
testbank.printing.problems:
  exam: [position 1, keyword]
  (requires): [exam]
testbank.printing.render_html:
  contents: [position 1, keyword]
  images: [keyword, default null]
  (requires): [contents]
testbank.settings: []
testbank.wsgi.application: [callable]
