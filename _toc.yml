format: jb-book
root: index
parts:
  - caption: Before you start
    chapters:
      - file: notebooks/primer
  - caption: The papers
    chapters:
      - file: notebooks/network_gdp
      - file: notebooks/fuzzy_growth
      - file: notebooks/neural_inflation
      - file: notebooks/direct_iterated
      - file: notebooks/robust_varma
  - caption: All together
    chapters:
      - file: notebooks/contest
      - file: lessons
      - file: notebooks/trial
      - file: verdicts
  - caption: Use it
    chapters:
      - file: running
      - file: own_data
      - file: instructors
  - caption: Reference
    chapters:
      - file: translation
      - file: glossary
      - file: data
      - file: api
