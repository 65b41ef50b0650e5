asyncapi: 3.0.0
info:
  title: Countermatch
  version: "1"
  description: The Kafka topics. Delivery is at least once, and a revision's events mean nothing until it is committed.
defaultContentType: application/json
channels:
  cohortEvents:
    address: countermatch.cohort-events
    description: The revisions of each study, keyed by study. It has person-level data.
    messages:
      message:
        headers: { $ref: "#/components/schemas/cloudEvent" }
        payload: { $ref: cohort-event.json }
  sampledSets:
    address: countermatch.sampled-sets
    description: The sets of each revision, keyed by study. It has person-level data.
    messages:
      message:
        headers: { $ref: "#/components/schemas/cloudEvent" }
        payload: { $ref: sampled-sets-event.json }
  estimates:
    address: countermatch.estimates
    description: The public part of the latest estimate of each model, keyed study/model and compacted. A null value removes the model.
    messages:
      message:
        headers: { $ref: "#/components/schemas/cloudEvent" }
        payload: { $ref: estimate.json }
  erasures:
    address: countermatch.erasures
    description: The salted hashes of erased ids, which cohort-service reads back after a restore. It is compacted.
    messages:
      message:
        headers: { $ref: "#/components/schemas/cloudEvent" }
        payload: { $ref: erasure.json }
  registryFeed:
    address: countermatch.registry-feed
    description: Uploads from a registry, keyed by study.
    messages:
      message:
        payload: { $ref: feed-record.json }
  deadLetters:
    address: countermatch.registry-feed.dead-letters
    description: The records of the feed that were refused, with the reason.
    messages:
      message:
        headers: { $ref: "#/components/schemas/cloudEvent" }
        payload: { $ref: dead-letter.json }
operations:
  cohortEvents: { action: send, channel: { $ref: "#/channels/cohortEvents" } }
  sampledSets: { action: send, channel: { $ref: "#/channels/sampledSets" } }
  estimates: { action: send, channel: { $ref: "#/channels/estimates" } }
  erasures: { action: send, channel: { $ref: "#/channels/erasures" } }
  registryFeed: { action: receive, channel: { $ref: "#/channels/registryFeed" } }
  deadLetters: { action: send, channel: { $ref: "#/channels/deadLetters" } }
components:
  schemas:
    cloudEvent:
      type: object
      required: [ce_specversion, ce_id, ce_source, ce_type, ce_subject, ce_time]
      additionalProperties: { type: string }
