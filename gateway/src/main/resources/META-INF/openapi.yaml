openapi: 3.1.0
info:
  title: Countermatch
  version: "1"
  description: Nested case-control studies on live disease registries. Every write is one atomic revision, and is safe to send again.
security:
  - bearer: []
paths:
  /api/v1/studies:
    get:
      summary: List the studies
      responses:
        "200": {$ref: "#/components/responses/Studies"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}:
    parameters: [{$ref: "#/components/parameters/study"}]
    put:
      summary: Create the study, or change what may change
      description: A change to what is locked gets 409. With If-Match, a study whose ETag is another gets 412, and with If-None-Match * so does any that exists.
      requestBody: {$ref: "#/components/requestBodies/Study"}
      responses:
        "200": {$ref: "#/components/responses/Study"}
        "201": {$ref: "#/components/responses/Study"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      summary: The study, its counts and how far each service has got
      responses:
        "200": {$ref: "#/components/responses/Study"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      summary: Erase the study from every database
      responses:
        "200":
          description: The revision that does it
          content:
            application/json: {schema: {type: object, properties: {revision: {type: integer}}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/people/{id}:
    parameters: [{$ref: "#/components/parameters/study"}, {$ref: "#/components/parameters/id"}]
    delete:
      summary: Erase a person from every database
      responses:
        "200":
          description: The revision that does it
          content:
            application/json: {schema: {type: object, properties: {revision: {type: integer}}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/rebuild:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Send the whole study downstream again
      responses:
        "200":
          description: The revision that does it
          content:
            application/json: {schema: {type: object, properties: {revision: {type: integer}}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/subjects:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Enrol people, or replace their rows
      parameters:
        - {$ref: "#/components/parameters/source"}
        - {$ref: "#/components/parameters/whole"}
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/measurements:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Record measured values
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/history:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Replace the histories that the table names
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/exposures:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Replace the exposure periods that the table names
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/unmeasurable:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Mark people as impossible to measure
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      summary: Who is marked as impossible to measure
      parameters:
        - {$ref: "#/components/parameters/offset"}
        - {$ref: "#/components/parameters/limit"}
      responses:
        "200":
          description: Each mark's id, variable and reason. An empty variable stands for all
          content:
            text/csv: {schema: {type: string}}
            application/json: {schema: {type: object, properties: {unmeasurable: {type: array}}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/unmeasurable/lift:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Lift the marks that a table lists
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/retractions:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Retract several people in one revision
      parameters:
        - {$ref: "#/components/parameters/source"}
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/records:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Add, replace or delete coded records
      description: Only those that a code list matches are kept.
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
        - {name: resent, in: query, description: All records that wider code lists await have now been sent again, schema: {type: boolean}}
        - {$ref: "#/components/parameters/source"}
        - {$ref: "#/components/parameters/whole"}
        - {name: codes, in: query, description: The fingerprint of the code lists that a pull used. Another than the study's gets 409, schema: {type: string}}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/codes:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: The codes that each list has matched
      responses:
        "200":
          description: By list, each code with its system and its number of records, the commonest first
          content:
            application/json: {schema: {type: object, properties: {codes: {type: object, additionalProperties: {type: array}}}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/sources/{name}:
    parameters: [{$ref: "#/components/parameters/study"}, {name: name, in: path, required: true, schema: {type: string}}]
    get:
      summary: Where the next pull of a source starts
      responses:
        "200": {$ref: "#/components/responses/Bookmark"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      summary: Remember where the next pull starts
      requestBody:
        content:
          application/json: {schema: {type: object, required: [place], properties: {place: {type: [string, "null"]}}}}
      responses:
        "200": {$ref: "#/components/responses/Bookmark"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/revisions:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: List the revisions
      parameters:
        - {$ref: "#/components/parameters/offset"}
        - {$ref: "#/components/parameters/limit"}
      responses:
        "200":
          description: A page of revisions, oldest first, each with its revision, time, caller, table and counts, and for a revert the revision that it undoes
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/revisions/{number}/revert:
    parameters: [{$ref: "#/components/parameters/study"}, {name: number, in: path, required: true, schema: {type: integer}}]
    post:
      summary: Undo a revision, as a new one. It gets 409 if a later one changed the same data
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/export:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: The study and its tables as a revision left them
      parameters:
        - {name: revision, in: query, description: By default the latest, schema: {type: integer}}
      responses:
        "200":
          description: A zip with study.json, subjects.csv and the other tables
          content:
            application/zip: {}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/estimates/{model}/trend:
    parameters:
      - {$ref: "#/components/parameters/study"}
      - {name: model, in: path, required: true, schema: {type: string}}
    get:
      summary: The coefficients and bounds of a model's latest 1,000 fits, with when each was made
      parameters:
        - {name: after, in: query, description: Only later revisions, schema: {type: integer}}
      responses:
        "200":
          description: revision, and points, each with revision, fitted, completeThrough, coefficients, and a definition that changes when the model is edited
          content:
            application/json:
              schema: {type: object}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/report:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: The methods, tables and figures of a revision
      parameters:
        - {name: revision, in: query, description: By default the latest, schema: {type: integer}}
        - {name: ids, in: query, description: Whether to name the most influential sets, schema: {type: boolean}}
      responses:
        "200":
          description: One HTML file that needs no network
          content:
            text/html: {}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/reopen:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Change what is locked. Without confirm it only tells the cost
      parameters:
        - {$ref: "#/components/parameters/confirm"}
      requestBody: {$ref: "#/components/requestBodies/Study"}
      responses:
        "200":
          description: The revision, applied, measuredControls, measuredControlsLost, valuesLost and warnings
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/people:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: Whether the study knows an id. One that it does not know gets 404
      parameters:
        - {name: id, in: query, required: true, schema: {type: string}}
      responses:
        "200":
          description: id, and inCohort, which is false for someone who is retracted or whom the rules leave out
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/erasures:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Erase the people of a table of ids in one revision, and bar their ids
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200":
          description: The revision, and under changes how many were erased and unknown
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/erasures/lift:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Take erased ids again
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200":
          description: Under changes, how many were lifted
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/batches:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: The issued batches, by code
      responses:
        "200":
          description: Under batches, each with its number, time of issue, codes and how many are answered
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      summary: Issue the next batches. The parameters may also be a JSON body
      parameters:
        - {name: size, in: query, description: Places on a plate, schema: {type: integer}}
        - {name: minimumSets, in: query, description: For a batch that is not full, schema: {type: integer}}
        - {name: duplicates, in: query, description: In each batch, schema: {type: integer}}
        - {name: bridges, in: query, description: Whether those who were assayed may go on a plate again, schema: {type: boolean}}
        - {name: expectedCases, in: query, description: Of a case-cohort study in the end, schema: {type: integer}}
        - {name: last, in: query, description: All who wait, schema: {type: boolean}}
      responses:
        "200":
          description: Under batches, the new ones
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/batches/key:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: The biobank's list
      responses:
        "200":
          description: The columns batch, position, code, id and duplicate
          content:
            text/csv: {schema: {type: string}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/batches/quality:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: How well the batches work
      responses:
        "200":
          description: The counts setsSpanningBatches and waiting, and the variation between duplicates
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/results:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Record measured values by code
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200":
          description: The rows, ignoredColumns and warnings
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/results/withdraw:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Take back the results of the codes that a table lists
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200":
          description: The rows, ignoredColumns and warnings
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/panels/{panel}:
    parameters: [{$ref: "#/components/parameters/study"}, {$ref: "#/components/parameters/panel"}]
    post:
      summary: Add a panel's values by id
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/panels/{panel}/results:
    parameters: [{$ref: "#/components/parameters/study"}, {$ref: "#/components/parameters/panel"}]
    post:
      summary: Add a panel's values by the codes of batches
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200":
          description: The rows, ignoredColumns and warnings
          content:
            application/json: {schema: {type: object}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/subjects/{id}:
    parameters: [{$ref: "#/components/parameters/study"}, {$ref: "#/components/parameters/id"}]
    delete:
      summary: Retract a person
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/measurements/{id}:
    parameters: [{$ref: "#/components/parameters/study"}, {$ref: "#/components/parameters/id"}]
    delete:
      summary: Withdraw a person's measured values
      parameters:
        - {name: variable, in: query, description: Only this one, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/unmeasurable/{id}:
    parameters: [{$ref: "#/components/parameters/study"}, {$ref: "#/components/parameters/id"}]
    delete:
      summary: Let a person be measured after all
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/complete-through:
    parameters: [{$ref: "#/components/parameters/study"}]
    put:
      summary: Declare how far the registry's data is complete
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
      requestBody: {$ref: "#/components/requestBodies/CompleteThrough"}
      responses:
        "200": {$ref: "#/components/responses/Study"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/sets:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Adopt sets that another program drew
      parameters:
        - {$ref: "#/components/parameters/dryRun"}
        - {$ref: "#/components/parameters/confirm"}
        - {$ref: "#/components/parameters/guards"}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      summary: The sampled sets
      parameters:
        - {name: person, in: query, description: Only the sets that this person is in, schema: {type: string}}
        - {name: set, in: query, description: Only this set, schema: {type: string}}
        - {name: inclusion, in: query, description: Add each member's chance of being sampled, schema: {type: boolean}}
        - {$ref: "#/components/parameters/offset"}
        - {$ref: "#/components/parameters/limit"}
      responses:
        "200": {$ref: "#/components/responses/Sets"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/worklist:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: What is still to be measured
      parameters:
        - {$ref: "#/components/parameters/offset"}
        - {$ref: "#/components/parameters/limit"}
      responses:
        "200": {$ref: "#/components/responses/Worklist"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/changes:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: Who joined and left each set, and why
      parameters:
        - {$ref: "#/components/parameters/offset"}
        - {$ref: "#/components/parameters/limit"}
        - {name: person, in: query, schema: {type: string}}
        - {name: set, in: query, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Changes"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/estimates:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: The latest estimate of each model
      responses:
        "200": {$ref: "#/components/responses/Estimates"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/estimates/stream:
    parameters: [{$ref: "#/components/parameters/study"}]
    get:
      summary: The latest estimates, and then each new one
      responses:
        "200": {$ref: "#/components/responses/Stream"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/estimates/{model}:
    parameters: [{$ref: "#/components/parameters/study"}, {$ref: "#/components/parameters/model"}]
    get:
      summary: The latest estimate of one model
      responses:
        "200": {$ref: "#/components/responses/Estimate"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/estimates/{model}/history:
    parameters: [{$ref: "#/components/parameters/study"}, {$ref: "#/components/parameters/model"}]
    get:
      summary: Every estimate of one model, oldest first
      parameters:
        - {$ref: "#/components/parameters/offset"}
        - {$ref: "#/components/parameters/limit"}
      responses:
        "200": {$ref: "#/components/responses/Estimates"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/studies/{study}/refit:
    parameters: [{$ref: "#/components/parameters/study"}]
    post:
      summary: Refit now
      responses:
        "202": {description: The refit will be made}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/plans:
    post:
      summary: Compare designs, exactly or by drawing from a cohort file
      parameters:
        - {name: withPlot, in: query, description: Answer with the answer and its rows and its plot together, schema: {type: boolean}}
      requestBody:
        required: true
        content:
          application/json: {schema: {type: object}}
          application/yaml: {schema: {type: object}}
          multipart/form-data:
            schema:
              type: object
              required: [plan]
              additionalProperties: {type: string, format: binary}
              description: The files plan and cohort, and any of history, exposures and measurements
      responses:
        "200":
          description: The designs, in the order of the plan
          content:
            application/json: {schema: {type: object, properties: {designs: {type: array, items: {type: object}}}}}
            text/csv: {schema: {type: string}}
            image/svg+xml: {schema: {type: string}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/drafts:
    post:
      summary: Guess a study from a cohort file, and store nothing
      parameters:
        - {name: name, in: query, description: The file's name, schema: {type: string}}
        - {name: id, in: query, description: The column of ids; or none, schema: {type: string}}
        - {name: entry, in: query, description: Its column; or none, schema: {type: string}}
        - {name: exit, in: query, description: Its column, schema: {type: string}}
        - {name: event, in: query, description: Its column, schema: {type: string}}
        - {name: eventDate, in: query, description: In place of event, schema: {type: string}}
        - {name: birth, in: query, description: Its column; or none, schema: {type: string}}
        - {name: eventValues, in: query, description: The codes that mean a case, schema: {type: array, items: {type: string}}}
        - {name: missing, in: query, description: "A variable's values that mean unknown, as size=999,-1 or size=none", schema: {type: array, items: {type: string}}}
        - {name: missingDates, in: query, description: "Those that stand for no date, with commas; or none", schema: {type: string}}
        - {name: unknownEvents, in: query, schema: {type: string, enum: [leaveOut, censor]}}
        - {name: timescale, in: query, schema: {type: string, enum: [time, age, sinceEntry]}}
        - {name: rows, in: query, schema: {type: string, enum: [people, intervals]}}
        - {name: dates, in: query, schema: {type: string, enum: [detect, dmy, mdy]}}
        - {name: decimal, in: query, schema: {type: string, enum: [detect, point, comma]}}
        - {name: encoding, in: query, schema: {type: string}}
        - {name: sheet, in: query, schema: {type: string}}
      requestBody: {$ref: "#/components/requestBodies/Table"}
      responses:
        "200":
          description: The draft, and the file's columns
          content:
            application/json:
              schema:
                type: object
                properties:
                  study: {type: object, description: 'An open column, or open event codes, are "?". Such a study is refused'}
                  columns: {type: array, description: "Each one's name, variable, examples, levels and missing", items: {type: object}}
                  open:
                    type: array
                    description: The keys that the file does not settle
                    items:
                      type: object
                      properties: {key: {type: string}, candidates: {type: array, items: {type: string}}, why: {type: string}}
                  warnings: {type: array, items: {type: string}}
                  remarks: {type: object, description: By a key's path, additionalProperties: {type: string}}
                  unused: {type: object, description: The definitions of variables that were left out}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/checks:
    post:
      summary: Check a subjects file against a study that does not exist yet
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema: {type: object, required: [study, subjects], additionalProperties: {type: string, format: binary}}
      responses:
        "200":
          description: The file has no problem
          content:
            application/json:
              schema: {type: object, properties: {people: {type: integer}, cases: {type: integer}}}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
  parameters:
    confirm: {name: confirm, in: query, description: Go ahead even if it looks like a mistake that the study guards against, schema: {type: boolean}}
    panel: {name: panel, in: path, required: true, schema: {type: string}}
    guards: {name: guards, in: query, description: Refuse whatever looks like a mistake, schema: {type: string, enum: [all]}}
    source: {name: source, in: query, description: The source that the table was pulled from. Its tables have the standard layout, schema: {type: string}}
    whole: {name: whole, in: query, description: The table is all that the source has. What it sent before and now lacks is removed, schema: {type: boolean}}
    study: {name: study, in: path, required: true, schema: {type: string}}
    id: {name: id, in: path, required: true, schema: {type: string}}
    model: {name: model, in: path, required: true, schema: {type: string}}
    offset: {name: offset, in: query, schema: {type: integer, minimum: 0, default: 0}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 1000}}
    dryRun: {name: dryRun, in: query, description: Check the table and store nothing, schema: {type: boolean, default: false}}
  requestBodies:
    Study:
      required: true
      content:
        application/json: {schema: {type: object}}
        application/yaml: {schema: {type: object}}
    Table:
      required: true
      description: CSV, TSV, JSON, NDJSON, xlsx, SAS (.sas7bdat), Stata (.dta), SPSS (.sav) or Parquet, gzipped or not. The format is told from the content.
      content:
        text/csv: {schema: {type: string}}
        application/json: {schema: {type: array, items: {type: object}}}
        application/x-ndjson: {schema: {type: string}}
        application/octet-stream: {schema: {type: string, format: binary}}
    CompleteThrough:
      required: true
      content:
        application/json:
          schema: {type: object, required: [time], properties: {time: {$ref: "#/components/schemas/Time"}}}
  responses:
    Problem:
      description: An RFC 9457 problem document
      content:
        application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}
    Study:
      description: The study. Only GET has what the sampler and the fitter know.
      content:
        application/json: {schema: {$ref: "#/components/schemas/Study"}}
    Studies:
      description: The studies, by id, and the roles that the caller has in any
      content:
        application/json:
          schema: {type: object, properties: {roles: {$ref: "#/components/schemas/Texts"}, studies: {type: array, items: {$ref: "#/components/schemas/Study"}}}}
    Bookmark:
      description: The place that was stored, and the code lists for which the source has to be pulled whole
      content:
        application/json: {schema: {type: object, properties: {place: {type: [string, "null"]}, awaited: {$ref: "#/components/schemas/Texts"}}}}
    Receipt:
      description: The write is durable
      content:
        application/json: {schema: {$ref: "#/components/schemas/Receipt"}}
    Sets:
      description: The whole table as CSV, or a page of sets if JSON is asked for
      content:
        text/csv: {schema: {type: string}}
        application/json:
          schema:
            allOf: [{$ref: "#/components/schemas/Page"}]
            properties: {sets: {type: array, items: {$ref: "#/components/schemas/Set"}}}
    Worklist:
      description: The whole table as CSV, or a page if JSON is asked for
      content:
        text/csv: {schema: {type: string}}
        application/json:
          schema:
            allOf: [{$ref: "#/components/schemas/Page"}]
            properties:
              worklist: {type: array, items: {type: object, properties: {id: {type: string}, variable: {type: string}}}}
    Changes:
      description: A page of changes, oldest first
      content:
        application/json:
          schema:
            allOf: [{$ref: "#/components/schemas/Page"}]
            properties: {changes: {type: array, items: {$ref: "#/components/schemas/Change"}}}
    Estimate:
      description: An estimate
      content:
        application/json: {schema: {$ref: "#/components/schemas/Estimate"}}
    Estimates:
      description: Estimates. Only a history is paged.
      content:
        application/json:
          schema:
            allOf: [{$ref: "#/components/schemas/Page"}]
            properties: {estimates: {type: array, items: {$ref: "#/components/schemas/Estimate"}}}
    Stream:
      description: Each message is an estimate. An event named "removed" has the study and model of one that is gone.
      content:
        text/event-stream: {schema: {type: string}}
  schemas:
    Time: {type: [number, string, "null"], description: A number or an ISO date}
    Number: {type: [number, "null"]}
    Texts: {type: array, items: {type: string}}
    Page:
      type: object
      properties:
        revision: {type: integer}
        total: {type: integer}
        next: {type: [integer, "null"], description: The offset of the next page}
    Problem:
      type: object
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string}
        errorCount: {type: integer}
        errors:
          type: array
          items:
            type: object
            properties:
              source: {type: [string, "null"]}
              row: {type: [integer, "null"]}
              column: {type: [string, "null"]}
              message: {type: string}
    Study:
      type: object
      properties:
        id: {type: string}
        study: {type: object, description: The definition with its seed and resolved strata}
        revision: {type: integer}
        firstRevision: {type: integer}
        etag: {type: string}
        sampledRevision: {type: [integer, "null"]}
        fittedRevision: {type: [integer, "null"]}
        completeThrough: {$ref: "#/components/schemas/Time"}
        counts: {type: object, additionalProperties: {type: integer}}
        adopted: {type: object, description: "Only with adopted sets: sets, waitingSets, controls, lost by cause, laterCases, expectedLaterCases and p"}
        panels: {$ref: "#/components/schemas/Texts"}
        tables: {$ref: "#/components/schemas/Texts", description: Those that the study has a use for and the caller may send}
        flow:
          type: array
          description: Whom each rule of followUp removes
          items: {type: object, properties: {name: {type: string}, description: {type: string}, removed: {type: integer}, remaining: {type: integer}}}
        roles: {$ref: "#/components/schemas/Texts"}
        response: {type: array, items: {type: object}}
        warnings: {$ref: "#/components/schemas/Texts"}
    Receipt:
      type: object
      properties:
        revision: {type: integer}
        dryRun: {type: boolean}
        rows: {type: integer}
        added: {type: integer}
        changed: {type: integer}
        unchanged: {type: integer}
        noTimeAtRisk: {type: integer}
        summary: {type: string}
        changes: {type: object, additionalProperties: {type: integer}}
        slips: {$ref: "#/components/schemas/Texts"}
        records: {type: object, properties: {kept: {type: integer}, dropped: {type: integer}, changed: {type: integer}}}
        ignoredColumns: {$ref: "#/components/schemas/Texts"}
        warnings: {$ref: "#/components/schemas/Texts"}
    Set:
      type: object
      properties:
        set: {type: string}
        time: {$ref: "#/components/schemas/Time"}
        open: {type: boolean, description: Whether its draw still waits for the worklist}
        revision: {type: integer, description: The revision that last changed it}
        members: {type: array, items: {type: object, description: A row of the sets table}}
    Change:
      type: object
      properties:
        revision: {type: integer}
        upload: {type: string}
        set: {type: string}
        kind:
          type: string
          enum: [joined, left, reweighted, updated]
          description: A set keeps only its latest reweighted change.
        person: {type: [string, "null"]}
        stratum: {type: [string, "null"]}
        cause: {type: string}
        atRisk: {type: object, additionalProperties: {type: integer}}
    Estimate:
      type: object
      properties:
        study: {type: string}
        model: {type: string}
        revision: {type: integer}
        status: {type: string, enum: [converged, noData, notConverged, infinite, boundary, notEstimable, failed]}
        sets: {type: integer}
        setsUsed: {type: integer}
        estimator: {type: string, enum: [conditional, weighted, calibrated, fullLikelihood]}
        boundsKind: {type: string, enum: [profile, scaledProfile, penalisedProfile, wald]}
        testKind: {type: string, enum: [likelihoodRatio, scaledLikelihoodRatio, penalisedLikelihoodRatio, wald]}
        details: {type: object, description: "As in /schemas/estimate.json"}
        analytes: {type: array, items: {type: object}, description: "Only in the fit of a whole panel, a row for each analyte"}
        setsLeftOut: {type: object, additionalProperties: {type: integer}}
        logLikelihood: {$ref: "#/components/schemas/Number"}
        aic: {$ref: "#/components/schemas/Number"}
        warnings: {$ref: "#/components/schemas/Texts"}
        coefficients: {type: array, items: {$ref: "#/components/schemas/Coefficient"}}
        covariance: {type: array, items: {type: array, items: {type: number}}}
        uncorrectedCovariance: {type: array, items: {type: array, items: {type: number}}}
        tests: {type: array, items: {type: object}}
        baselineHazard: {type: array, items: {type: object}}
        absoluteRisks: {type: array, items: {type: object}}
        baselineOdds: {type: array, items: {type: object}}
    Coefficient:
      type: object
      properties:
        name: {type: string}
        status: {type: string, enum: [estimated, fixed, plusInfinity, minusInfinity, notEstimable]}
        estimate: {$ref: "#/components/schemas/Number"}
        se: {$ref: "#/components/schemas/Number"}
        lower: {$ref: "#/components/schemas/Number"}
        upper: {$ref: "#/components/schemas/Number"}
        waldLower: {$ref: "#/components/schemas/Number"}
        waldUpper: {$ref: "#/components/schemas/Number"}
        sequentialLower: {$ref: "#/components/schemas/Number"}
        sequentialUpper: {$ref: "#/components/schemas/Number"}
        ratio: {$ref: "#/components/schemas/Number"}
        ratioLower: {$ref: "#/components/schemas/Number"}
        ratioUpper: {$ref: "#/components/schemas/Number"}
