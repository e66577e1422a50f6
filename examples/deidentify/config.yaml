version: 1
keys:
  study: {env: STUDY_KEY}
