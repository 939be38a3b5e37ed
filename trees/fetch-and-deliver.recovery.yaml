# What fetch-and-deliver.xml does about failures. The commands find this file by its name.
version: 1
wholeMissions: true
rules:
  - when: {node: grasp}
    strategies:
      - {do: retry, times: 1, answer: restart}
      - {do: tree, tree: Regrasp, answer: restart Pick}
      - {do: ask, timeout: 10 min}
  - strategies:
      - {do: retry, times: 2, delay: 2 s}
      - {do: ask, timeout: 10 min}
