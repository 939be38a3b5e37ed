version: 1
description: For fetch-and-deliver.xml. One action in ten fails, and a person says "again" two minutes after being asked.
leaves:
  '*': {result: success, takes: [2s, 6s], failureRate: 10%}
answers:
  requests: {answer: again, after: 2 min}
