# For .gitlab-ci.yml, on shell runners with Go and Docker. No hosted CI service has run this file.
# Shards that share a Docker engine must not share a network, so each takes its own.

shard:
  parallel: 3
  script:
    - make compose-test IMSSIM_NET="172.30.$CI_NODE_INDEX" ARGS="--shard $CI_NODE_INDEX/$CI_NODE_TOTAL --out results/shard-$CI_NODE_INDEX"
  artifacts:
    when: always
    paths: [results/]

report:
  needs: [shard]
  when: always
  script:
    - make build
    - bin/imssim report merge results/shard-* --out merged
  artifacts:
    when: always
    paths: [merged/]
    reports:
      junit: merged/junit.xml
