-- The harness, which runs each case that the Lua pattern in ONLY matches. docs/performance.md describes its method.
local sections = require("bench.cases")

local ROUNDS = 11
local SEED = 1

--- One row of the report. Any other fields are for its workload to read.
---@class Case
---@field [1] string the label
---@field [2] Workload
---@field size integer the number of pairs in the map
---@field key? fun(i: integer): any the key of the i-th pair, by default `i`
---@field value? fun(i: integer): any its value, by default a short name
---@field rounds? integer for a case that is too slow for the usual number
---@field [string] any

--- Draws the input of a case, and returns a function that takes one figure and checks the result.
---@alias Workload fun(case: Case): fun(entrant: any): number

--- Cases with the same unit and the same columns.
---@class Section
---@field heading string
---@field entrants { name: string }[]
---@field rounds? integer
---@field most? number the highest ratio that goes unmarked
---@field cases Case[]

--- Samples each entrant in turn, round after round, so that they share the machine's moods.
---@param section Section
---@param case Case
---@return number[] medians
local function measure(section, case)
  math.randomseed(SEED)
  local sample = case[2](case)
  local rounds = case.rounds or section.rounds or ROUNDS
  local samples = {}
  for round = 1, rounds do
    for i, entrant in ipairs(section.entrants) do
      samples[i] = samples[i] or {}
      samples[i][round] = sample(entrant)
    end
  end
  local medians = {}
  for i, taken in ipairs(samples) do
    table.sort(taken)
    medians[i] = taken[(rounds + 1) // 2]
  end
  return medians
end

--- Prints a column for each entrant, and then one for each later entrant's figure over the first one's.
---@param section Section
local function print_heading(section)
  local entrants = section.entrants
  io.write(("\n%-64s"):format(section.heading))
  for _, entrant in ipairs(entrants) do io.write(("%12s"):format(entrant.name)) end
  for i = 2, #entrants do io.write(("%18s"):format(entrants[i].name .. "/" .. entrants[1].name)) end
  io.write("\n")
end

---@param section Section
---@param label string
---@param figures number[]
local function print_row(section, label, figures)
  io.write(("%-64s"):format(label))
  for _, figure in ipairs(figures) do io.write(("%12.1f"):format(figure)) end
  for i = 2, #figures do io.write(("%18.2f"):format(figures[i] / figures[1])) end
  if section.most and figures[2] > section.most * figures[1] then io.write("  TOO SLOW") end
  io.write("\n"):flush()
end

local only = os.getenv("ONLY") or ""
print(("otom %s on %s"):format(require("otom")._VERSION, _VERSION))
for _, section in ipairs(sections) do
  local has_heading = false
  for _, case in ipairs(section.cases) do
    if case[1]:find(only) then
      if not has_heading then print_heading(section) end
      has_heading = true
      print_row(section, case[1], measure(section, case))
    end
  end
end
