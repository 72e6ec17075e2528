-- Clocks, scales and the rows of the report.
local measure = {}

local only = os.getenv("ONLY") or ""

---@param label string
---@return boolean wanted whether the Lua pattern in ONLY lets this row run
function measure.wants(label)
  return label:find(only) ~= nil
end

---@return number bytes in use after a full collection
function measure.heap()
  collectgarbage()
  collectgarbage()
  return collectgarbage("count") * 1024
end

---@param work function
---@return number nanoseconds of processor time, with the collector running
function measure.time(work)
  collectgarbage()
  local start = os.clock()
  work()
  return (os.clock() - start) * 1e9
end

--- Samples each entrant in turn, round after round, so that they share the machine's moods.
---@generic T
---@param entrants T[]
---@param rounds integer
---@param sample fun(entrant: T): number
---@return number[] medians
function measure.medians(entrants, rounds, sample)
  local samples, medians = {}, {}
  for round = 1, rounds do
    for i, entrant in ipairs(entrants) do
      samples[i] = samples[i] or {}
      samples[i][round] = sample(entrant)
    end
  end
  for i, taken in ipairs(samples) do
    table.sort(taken)
    medians[i] = taken[(rounds + 1) // 2]
  end
  return medians
end

---@param label string
---@param cells (number|string)[]
local function print_row(label, cells)
  io.write(("%-46s"):format(label))
  for _, cell in ipairs(cells) do
    io.write(("%12s"):format(math.type(cell) and ("%.1f"):format(cell) or cell))
  end
  io.write("\n"):flush()
end

--- Starts a table, whose heading is printed with its first row.
---@param title string
---@param columns string[]
---@return fun(label: string, cells: (number|string)[]) add_row
function measure.table(title, columns)
  local started = false
  return function(label, cells)
    if not started then
      started = true
      print()
      print_row(title, columns)
    end
    print_row(label, cells)
  end
end

--- Starts a table with a column for each contender, and the rival's figure over otom's.
---@param title string
---@param contenders Contender[]
---@return fun(label: string, figures: number[]) add_row
function measure.comparison(title, contenders)
  local ours, rival, baseline = table.unpack(contenders)
  local add_row = measure.table(title, { ours.name, rival.name, baseline.name, "rival/otom" })
  return function(label, figures)
    add_row(label, { figures[1], figures[2], figures[3], ("%.2f"):format(figures[2] / figures[1]) })
  end
end

return measure
