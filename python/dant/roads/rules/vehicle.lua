-- What dant adds to each of OSRM's profiles: the vehicle's size, and where it can stop.
-- DANT_HEIGHT is in metres, and DANT_WEIGHT in tonnes.

local Measure = require('lib/measure')
local WayHandlers = require('lib/way_handlers')

local Vehicle = {
  height = tonumber(os.getenv('DANT_HEIGHT') or ''),
  tonnes = tonumber(os.getenv('DANT_WEIGHT') or ''),
}

-- size_limits.py reads the same tags.
local HEIGHT_KEYS = { 'maxheight', 'maxheight:physical' }
local WEIGHT_KEYS = { 'maxweight', 'maxweightrating', 'maxweight:hgv', 'maxweightrating:hgv' }

-- Most ways and nodes have no limit, and these lists find that out with few lookups.
local NODE_KEYS, WAY_KEYS = {}, {}
for _, keys in ipairs { HEIGHT_KEYS, WEIGHT_KEYS } do
  for _, key in ipairs(keys) do
    table.insert(NODE_KEYS, key)
    for _, direction in ipairs { '', ':forward', ':backward' } do
      table.insert(WAY_KEYS, key .. direction)
    end
  end
end

-- `verdict` replaces OSRM's checks, which read one key only and know no exception for deliveries.
WayHandlers.handle_height = function() end
WayHandlers.handle_weight = function() end

-- Whether the element has this tag with any value but "no".
function Vehicle.has(element, key)
  local value = element:get_value_by_key(key)
  return value ~= nil and value ~= '' and value ~= 'no'
end

local function has_any(element, keys)
  local lookup = element.get_value_by_key
  for index = 1, #keys do
    if lookup(element, keys[index]) then
      return true
    end
  end
  return false
end

-- Whether a weight limit has an exception for those who deliver there.
local function spares_deliveries(element, key)
  local condition = element:get_value_by_key(key .. ':conditional') or ''
  return condition:find('none%s*@[^;]*destination') or condition:find('none%s*@[^;]*delivery')
end

-- What the limits in one direction mean for the vehicle: "closed", "for deliveries" or nil.
local function verdict(profile, element, direction)
  local function value(key)
    return element:get_value_by_key(key .. direction) or element:get_value_by_key(key)
  end
  for _, key in ipairs(HEIGHT_KEYS) do
    local metres = Measure.get_max_height(value(key))
    if metres and metres < profile.vehicle_height then
      return 'closed'
    end
  end
  local found
  for _, key in ipairs(WEIGHT_KEYS) do
    local kilograms = Measure.get_max_weight(value(key))
    if kilograms and kilograms < profile.vehicle_weight then
      if not spares_deliveries(element, key) then
        return 'closed'
      end
      found = 'for deliveries'
    end
  end
  return found
end

local function is_open(result)
  return math.max(result.forward_speed, result.backward_speed, result.duration) > 0
end

-- One of OSRM's profiles with these additions. `changes` may have the functions `setup(profile)`,
-- `avoids(way)` and `forbids_stopping(way)`.
function Vehicle.wrap(shipped, changes)
  local wrapped = {}
  for name, step in pairs(shipped) do
    wrapped[name] = step
  end

  function wrapped.setup()
    local profile = shipped.setup()
    profile.vehicle_height = Vehicle.height or profile.vehicle_height or 0
    profile.vehicle_weight = Vehicle.tonnes and 1000 * Vehicle.tonnes or profile.vehicle_weight or 0
    if changes.setup then
      changes.setup(profile)
    end
    return profile
  end

  function wrapped.process_node(profile, node, result, relations)
    shipped.process_node(profile, node, result, relations)
    if has_any(node, NODE_KEYS) and verdict(profile, node, '') == 'closed' then
      obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
    end
  end

  function wrapped.process_way(profile, way, result, relations)
    shipped.process_way(profile, way, result, relations)
    if not is_open(result) then
      return
    end
    local avoided = changes.avoids and changes.avoids(way)
    local is_limited = has_any(way, WAY_KEYS)
    for _, direction in ipairs { 'forward', 'backward' } do
      local found = avoided and 'closed' or is_limited and verdict(profile, way, ':' .. direction)
      if found == 'closed' then
        result[direction .. '_mode'] = mode.inaccessible
      elseif found then
        result[direction .. '_restricted'] = true
      end
    end
    if Vehicle.has(way, 'tunnel') or Vehicle.has(way, 'bridge')
        or (changes.forbids_stopping and changes.forbids_stopping(way)) then
      result.is_startpoint = false
    end
  end

  return wrapped
end

return Vehicle
