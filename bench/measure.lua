-- Clocks, scales and the rows of the report.
local measure = {}

local only = os.getenv("ONLY") or ""

---@param label string
---@return boolean wanted whether the Lua pattern in ONLY lets this row run
function measure.wants(label)
  return label:find(only) ~= nil
end

--- Collects until nothing more goes, as Lua shrinks its table of strings only by half each time.
---@return number bytes in use
function measure.heap()
  local kilobytes
  repeat
    kilobytes = collectgarbage("count")
    collectgarbage()
    collectgarbage()
  until collectgarbage("count") >= kilobytes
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
---@param columns string[]
local function print_row(label, cells, columns)
  io.write(("%-54s"):format(label))
  for i, cell in ipairs(cells) do
    local text = math.type(cell) and ("%.1f"):format(cell) or cell
    io.write((" "):rep(math.max(12, #columns[i] + 2) - #text), text)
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
      print_row(title, columns, columns)
    end
    print_row(label, cells, columns)
  end
end

---@param figures number[] one for each contender
---@return number ratio the rival's figure over otom's
function measure.ratio(figures)
  return figures[2] / figures[1]
end

--- Starts a table with a column for each contender, and the rival's figure over otom's.
---@param title string
---@param contenders Contender[]
---@return fun(label: string, figures: number[]) add_row
function measure.comparison(title, contenders)
  local columns = {}
  for i, contender in ipairs(contenders) do columns[i] = contender.name end
  columns[#columns + 1] = "rival/otom"
  local add_row = measure.table(title, columns)
  return function(label, figures)
    local cells = { table.unpack(figures) }
    cells[#cells + 1] = ("%.2f"):format(measure.ratio(figures))
    add_row(label, cells)
  end
end

--- Starts a table with a column for each entrant, and each later one's figure over the first one's.
---@param title string
---@param entrants { name: string }[]
---@return fun(label: string, figures: number[]) add_row
function measure.comparison_with_each(title, entrants)
  local columns = {}
  for i, entrant in ipairs(entrants) do columns[i] = entrant.name end
  for i = 2, #entrants do columns[#columns + 1] = entrants[i].name .. "/" .. entrants[1].name end
  local add_row = measure.table(title, columns)
  return function(label, figures)
    local cells = { table.unpack(figures) }
    for i = 2, #figures do cells[#cells + 1] = ("%.2f"):format(figures[i] / figures[1]) end
    add_row(label, cells)
  end
end

return measure
