$schema: https://json-schema.org/draft/2020-12/schema
description: The settings that the workflow takes through --config or --configfile.
type: object
required: [target, output]
additionalProperties: false
properties:
  target: {type: string}
  query: {type: string, description: Without it the target is compared with itself.}
  output: {type: string}
  format:
    enum: [paf, sam, maf, tsv, json, text, bed, chain, vcf]
    description: Without it the output's name decides, as in normalign local.
  flags: {type: string, default: "", description: Flags of normalign local.}
  parts: {type: integer, minimum: 1, default: 16}
  threads: {type: integer, minimum: 1, default: 1, description: Of each job.}
  mem_mb: {type: integer, minimum: 1, description: Of each job. Without it the inputs' sizes decide.}
  minutes: {type: integer, minimum: 1, default: 240, description: Time limit of each job.}
  normalign: {type: string, default: normalign, description: The command.}
