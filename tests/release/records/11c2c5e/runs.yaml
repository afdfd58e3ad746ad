a quiz:
  command: assemble demo BLUEPRINT --json
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    time_limit: 300
  json:
    status: optimal
    method: auto
    seed: 0
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [epsilon-delta-2, intermediate-value-theorem-1, motion-5, newtons-method-1, inverse-derivatives-2, related-rates-6,
        optimisation-8, concavity-6]
      scores: {emphasis: 0.7512458471760797, coverage: 0.9696969696969697, bloom: 0.9559043348281017, difficulty: 0.9759502923976608,
        fitness: 0.913199361024703}
      weights: null
    history: any
    weakest_bound: any
a quiz by lp:
  command: assemble demo BLUEPRINT --json --method lp --seed 5
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    time_limit: 300
  json:
    status: optimal
    method: lp
    seed: 5
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [epsilon-delta-2, intermediate-value-theorem-1, motion-5, newtons-method-1, inverse-derivatives-2, related-rates-6,
        optimisation-8, concavity-6]
      scores: {emphasis: 0.7512458471760797, coverage: 0.9696969696969697, bloom: 0.9559043348281017, difficulty: 0.9759502923976608,
        fitness: 0.913199361024703}
      weights: null
    history: any
    weakest_bound: any
a final with no key topics:
  command: assemble demo BLUEPRINT --json --seed 1
  blueprint:
    length: 20
    difficulty: 0.55
    key_topics: []
    time_limit: 300
  json:
    status: optimal
    method: auto
    seed: 1
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [epsilon-delta-5, power-rule-1, power-rule-5, higher-derivatives-3, motion-1, exp-log-derivatives-3, exp-log-derivatives-5,
        implicit-differentiation-5, motion-6, implicit-differentiation-2, mean-value-theorem-5, newtons-method-3, lhopitals-rule-1,
        inverse-derivatives-4, monotonicity-5, related-rates-5, optimisation-1, optimisation-4, concavity-4, optimisation-8]
      scores: {emphasis: 1.0, coverage: 1.0, bloom: 0.985949177877429, difficulty: 0.9997076023391811, fitness: 0.9952189267388699}
      weights: null
    history: any
    weakest_bound: any
rules:
  command: assemble demo BLUEPRINT --json --seed 2
  blueprint:
    length: 10
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    rules:
      min_per_key_topic: 2
      max_per_topic: 2
      points: [25, 40]
      minutes: [30, 70]
      types:
        multiple_choice: [2, 4]
        essay: [0, 1]
      require_answer: true
      avoid_similar: true
    time_limit: 300
  json:
    status: optimal
    method: auto
    seed: 2
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [continuity-6, continuity-5, intermediate-value-theorem-1, chain-rule-1, chain-rule-2, motion-5, related-rates-2,
        newtons-method-6, lhopitals-rule-7, optimisation-8]
      scores: {emphasis: 0.7976744186046513, coverage: 0.9090909090909091, bloom: 0.9714499252615845, difficulty: 0.987719298245614,
        fitness: 0.9164836378006898}
      weights: null
    history: any
    weakest_bound: any
scope and weights:
  command: assemble demo BLUEPRINT --json
  blueprint:
    length: 12
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    length_mode: at_most
    scope: [trig-derivatives, chain-rule, continuity]
    bloom_mix: [1, 2, 4, 2, 1, 0]
    weights: {emphasis: 4, coverage: 1, bloom: 2, difficulty: 3}
    load_weights: [1, 2, 1]
    decay: 0.7
    time_limit: 300
  json:
    status: optimal
    method: auto
    seed: 0
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [continuity-2, power-rule-4, chain-rule-1, chain-rule-6, chain-rule-2, chain-rule-4, chain-rule-7, chain-rule-5,
        chain-rule-8, trig-derivatives-6]
      scores: {emphasis: 0.7818033273915627, coverage: 1.0, bloom: 1.0, difficulty: 0.9982456140350877, fitness: 0.9121950151671514}
      weights: null
    history: any
    weakest_bound: any
parallel forms:
  command: assemble demo BLUEPRINT --json
  blueprint:
    length: 5
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    forms: 3
    max_overlap: 1
    time_limit: 300
  json:
    status: feasible
    method: auto
    seed: 0
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [chain-rule-4, related-rates-4, newtons-method-6, lhopitals-rule-2, concavity-1]
      scores: {emphasis: 0.7687707641196013, coverage: 0.8484848484848485, bloom: 0.9192825112107623, difficulty: 0.9792397660818715,
        fitness: 0.878944472474271}
      weights: null
    - questions: [motion-5, linear-approximation-6, lhopitals-rule-1, inverse-derivatives-2, optimisation-8]
      scores: {emphasis: 0.7774086378737541, coverage: 0.8484848484848485, bloom: 0.9192825112107623, difficulty: 0.9728070175438597,
        fitness: 0.8794957537783062}
      weights: null
    - questions: [motion-2, newtons-method-1, related-rates-4, lhopitals-rule-3, optimisation-4]
      scores: {emphasis: 0.746843853820598, coverage: 0.8787878787878788, bloom: 0.9192825112107623, difficulty: 0.9681286549707602,
        fitness: 0.8782607246974998}
      weights: null
    history: any
    weakest_bound: any
alternatives:
  command: assemble demo BLUEPRINT --json
  blueprint:
    length: 5
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    alternatives: 3
    time_limit: 300
  json:
    status: optimal
    method: auto
    seed: 0
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [motion-5, linear-approximation-6, lhopitals-rule-1, related-rates-2, optimisation-8]
      scores: {emphasis: 0.7906976744186046, coverage: 0.8484848484848485, bloom: 0.9192825112107623, difficulty: 0.9757309941520469,
        fitness: 0.8835490070665656}
      weights: {emphasis: 0.25, coverage: 0.25, bloom: 0.25, difficulty: 0.25}
    - questions: [chain-rule-1, chain-rule-6, chain-rule-2, motion-6, optimisation-8]
      scores: {emphasis: 0.8704318936877076, coverage: 0.5757575757575758, bloom: 0.9192825112107623, difficulty: 0.9961988304093568,
        fitness: 0.8404177027663506}
      weights: {emphasis: 0.7, coverage: 0.1, bloom: 0.1, difficulty: 0.1}
    - questions: [motion-1, newtons-method-1, related-rates-4, lhopitals-rule-3, optimisation-8]
      scores: {emphasis: 0.7681063122923588, coverage: 0.8787878787878788, bloom: 0.8887892376681614, difficulty: 0.9979532163742691,
        fitness: 0.883409161280667}
      weights: {emphasis: 0.1, coverage: 0.7, bloom: 0.1, difficulty: 0.1}
    history: any
    weakest_bound: any
a clash:
  command: assemble demo BLUEPRINT --json
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    rules:
      minutes: [0, 5]
    time_limit: 300
  json:
    status: infeasible
    method: auto
    seed: 0
    bound: any
    seconds: any
    conflicts:
    - rule: minutes
      message: any
      fix:
        label: any
        changes:
          rules.minutes: [0, 8]
      length_fix:
        label: any
        changes: {length: 5}
    forms: []
    history: any
    weakest_bound: any
a larger bank:
  command: assemble simulated BLUEPRINT --json --seed 3
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    time_limit: 300
  json:
    status: optimal
    method: auto
    seed: 3
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [q208, q249, q338, q346, q320, q230, q332, q64]
      scores: {emphasis: 0.801079734219269, coverage: 1.0, bloom: 0.9518518518518518, difficulty: 0.9991567460317459, fitness: 0.9380220830257167}
      weights: null
    history: any
    weakest_bound: any
named questions:
  command: assemble simulated BLUEPRINT --json
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    rules:
      include: [q1]
      exclude: [q2]
      enemies:
      - [q1, q3]
      together:
      - [q1, q4]
      unlike: [q5, q8, q11, q14, q17, q20, q23, q26, q29, q32, q35, q38, q41, q44, q47, q50, q53, q56, q59, q62, q65, q68,
        q71, q74, q77, q80, q83, q86, q89, q92, q95, q98, q101, q104, q107, q110, q113, q116, q119, q122, q125, q128, q131,
        q134, q137, q140, q143, q146, q149, q152, q155, q158, q161, q164, q167, q170, q173, q176, q179, q182, q185, q188,
        q191, q194, q197, q200, q203, q206, q209, q212, q215, q218, q221, q224, q227, q230, q233, q236, q239, q242, q245,
        q248, q251, q254, q257, q260, q263, q266, q269, q272, q275, q278, q281, q284, q287, q290, q293, q296, q299, q302,
        q305, q308, q311, q314, q317, q320, q323, q326, q329, q332, q335, q338, q341, q344, q347, q350, q353, q356, q359,
        q362, q365, q368, q371, q374, q377, q380, q383, q386, q389, q392, q395, q398, q401, q404, q407, q410, q413, q416,
        q419, q422, q425, q428, q431, q434, q437, q440, q443, q446, q449]
    time_limit: 300
  json:
    status: optimal
    method: auto
    seed: 0
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [q208, q249, q338, q346, q320, q64, q4, q1]
      scores: {emphasis: 0.7844684385382059, coverage: 1.0, bloom: 0.9321640682999258, difficulty: 0.9961309523809525, fitness: 0.928190864804771}
      weights: null
    history: any
    weakest_bound: any
the method dpga-as:
  command: assemble demo BLUEPRINT --json --method dpga-as --seed 7
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    search: {population: 30, epochs: 10}
    time_limit: 300
  json:
    status: feasible
    method: dpga-as
    seed: 7
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [epsilon-delta-6, intermediate-value-theorem-3, chain-rule-2, motion-5, newtons-method-1, inverse-derivatives-2,
        related-rates-6, concavity-6]
      scores: {emphasis: 0.7508305647840532, coverage: 0.9393939393939394, bloom: 0.9618834080717489, difficulty: 0.9960526315789474,
        fitness: 0.9120401359571723}
      weights: null
    history: any
    weakest_bound: any
the method ga:
  command: assemble demo BLUEPRINT --json --method ga --seed 7
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    search: {population: 30, epochs: 10}
    time_limit: 300
  json:
    status: feasible
    method: ga
    seed: 7
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [continuity-1, asymptotes-7, power-rule-2, motion-3, newtons-method-3, lhopitals-rule-1, inverse-derivatives-5,
        concavity-3]
      scores: {emphasis: 0.7375415282392026, coverage: 0.8787878787878788, bloom: 0.921711509715994, difficulty: 0.9942251461988305,
        fitness: 0.8830665157354765}
      weights: null
    history: any
    weakest_bound: any
the method ga-as:
  command: assemble demo BLUEPRINT --json --method ga-as --seed 7
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    search: {population: 30, epochs: 10}
    time_limit: 300
  json:
    status: feasible
    method: ga-as
    seed: 7
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [intermediate-value-theorem-2, product-quotient-rules-1, motion-2, exp-log-derivatives-3, mean-value-theorem-4,
        newtons-method-3, lhopitals-rule-1, optimisation-4]
      scores: {emphasis: 0.7570598006644518, coverage: 0.8484848484848485, bloom: 0.929372197309417, difficulty: 0.9894736842105264,
        fitness: 0.8810976326673109}
      weights: null
    history: any
    weakest_bound: any
the method aco:
  command: assemble demo BLUEPRINT --json --method aco --seed 7
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    search: {population: 30, epochs: 10}
    time_limit: 300
  json:
    status: feasible
    method: aco
    seed: 7
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [intermediate-value-theorem-4, chain-rule-2, motion-1, inverse-derivatives-1, related-rates-2, newtons-method-6,
        lhopitals-rule-2, optimisation-5]
      scores: {emphasis: 0.7620431893687707, coverage: 0.9393939393939394, bloom: 0.929372197309417, difficulty: 0.9945906432748539,
        fitness: 0.9063499923367453}
      weights: null
    history: any
    weakest_bound: any
the method pso:
  command: assemble demo BLUEPRINT --json --method pso --seed 7
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    search: {population: 30, epochs: 10}
    time_limit: 300
  json:
    status: feasible
    method: pso
    seed: 7
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [intermediate-value-theorem-1, intermediate-value-theorem-5, higher-derivatives-5, motion-6, newtons-method-2,
        related-rates-1, lhopitals-rule-6, concavity-1]
      scores: {emphasis: 0.7475083056478405, coverage: 0.9090909090909091, bloom: 0.929372197309417, difficulty: 0.9525584795321638,
        fitness: 0.8846324728950825}
      weights: null
    history: any
    weakest_bound: any
the method random:
  command: assemble demo BLUEPRINT --json --method random --seed 7
  blueprint:
    length: 8
    difficulty: 0.45
    key_topics: [chain-rule, continuity]
    search: {population: 30, epochs: 10}
    time_limit: 300
  json:
    status: feasible
    method: random
    seed: 7
    bound: any
    seconds: any
    conflicts: []
    forms:
    - questions: [power-rule-5, trig-derivatives-1, linear-approximation-2, newtons-method-1, monotonicity-5, related-rates-7,
        lhopitals-rule-7, concavity-1]
      scores: {emphasis: 0.7416943521594683, coverage: 0.8484848484848485, bloom: 0.897982062780269, difficulty: 0.94890350877193,
        fitness: 0.859266193049129}
      weights: null
    history: any
    weakest_bound: any
marks as letters:
  command: item_analysis letters.csv --key key.csv --points 2 --json
  json:
    students: 30
    points: 6.0
    mean: 3.8
    median: 4.0
    spread: 1.989628279
    lowest: 0.0
    highest: 6.0
    alpha: 0.42160278745644686
    too_few: false
    distribution:
    - {low: 0.0, high: 0.0, students: 4}
    - {low: 1.0, high: 1.0, students: 0}
    - {low: 2.0, high: 2.0, students: 4}
    - {low: 3.0, high: 3.0, students: 0}
    - {low: 4.0, high: 4.0, students: 13}
    - {low: 5.0, high: 5.0, students: 0}
    - {low: 6.0, high: 6.0, students: 9}
    items:
    - item: Q1
      index: 0
      points: 2.0
      mean: 1.1333333333333333
      p_value: 0.5666666666666667
      discrimination: 0.21057989315866546
      alpha_if_deleted: 0.40800000000000103
      choices:
      - {choice: 0, correct: true, students: 17, share: 0.5666666666666667, strong: 0.6, weak: 0.3875, correlation: 0.21057989315866546}
      - {choice: 1, correct: false, students: 2, share: 0.06666666666666667, strong: 0.0, weak: 0.1625, correlation: -0.2988071523335985}
      - {choice: 2, correct: false, students: 11, share: 0.36666666666666664, strong: 0.4, weak: 0.45, correlation: -0.06186882248897458}
      blank: {choice: null, correct: false, students: 0, share: 0.0, strong: 0.0, weak: 0.0, correlation: null}
      flags: []
    - item: Q2
      index: 1
      points: 2.0
      mean: 1.2666666666666666
      p_value: 0.6333333333333333
      discrimination: 0.17328958260703384
      alpha_if_deleted: 0.47014925373134386
      choices:
      - {choice: 0, correct: false, students: 6, share: 0.2, strong: 0.142857143, weak: 0.5, correlation: -0.388740791511612}
      - {choice: 1, correct: false, students: 5, share: 0.16666666666666666, strong: 0.214285714, weak: 0.05, correlation: 0.19316685232156391}
      - {choice: 2, correct: true, students: 19, share: 0.6333333333333333, strong: 0.642857143, weak: 0.45, correlation: 0.17328958260703384}
      blank: {choice: null, correct: false, students: 0, share: 0.0, strong: 0.0, weak: 0.0, correlation: null}
      flags: []
    - item: Q3
      index: 2
      points: 2.0
      mean: 1.4
      p_value: 0.7
      discrimination: 0.39353418513409355
      alpha_if_deleted: 0.06306306306306442
      choices:
      - {choice: 0, correct: false, students: 6, share: 0.2, strong: 0.181818182, weak: 0.205357143, correlation: -0.02372894989381246}
      - {choice: 1, correct: true, students: 21, share: 0.7, strong: 0.818181818, weak: 0.419642857, correlation: 0.39353418513409355}
      - {choice: 2, correct: false, students: 3, share: 0.1, strong: 0.0, weak: 0.375, correlation: -0.5694947974514996}
      blank: {choice: null, correct: false, students: 0, share: 0.0, strong: 0.0, weak: 0.0, correlation: null}
      flags: []
    notes: any
an import:
  command: import_questions quiz.txt --dry-run --json
  json:
    format: numbered-text
    questions:
    - text: Which is prime?
      type: multiple_choice
      choices:
      - {text: '9', correct: false}
      - {text: '11', correct: true}
      answer: '11'
      warnings: any
      title: ''
      category: []
      labels:
        topics: []
        bloom: null
        steps: null
        points: 2.0
        minutes: null
        source: ''
    - text: Half of 1, to two places?
      type: numerical
      answer: '0.50'
      choices: []
      warnings: any
      title: ''
      category: []
      labels:
        topics: []
        bloom: null
        steps: null
        points: null
        minutes: null
        source: ''
    skipped:
    - {where: any, reason: any}
    notes: any
    columns: []
    saved: null
