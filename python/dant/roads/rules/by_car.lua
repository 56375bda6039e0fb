-- OSRM's car, as a motor vehicle of any size.

local car = require('car')
local Measure = require('lib/measure')
local Vehicle = require('vehicle')

-- A heavier vehicle is a heavy goods vehicle. size_limits.py has the same figure.
local LIGHT_KILOGRAMS = 3500
-- A dual carriageway with a higher speed limit, in km/h, is no street with doors.
local FASTEST_STREET = 70
local FAST_ROADS = Set { 'motorway', 'motorway_link', 'trunk_link' }

local function setup(profile)
  if profile.vehicle_weight > LIGHT_KILOGRAMS then
    table.insert(profile.access_tags_hierarchy, 1, 'hgv')
    table.insert(profile.restrictions, 1, 'hgv')
  end
end

-- In some countries a trunk road is also the high street, so that tag alone does not decide.
local function forbids_stopping(way)
  local highway = way:get_value_by_key('highway')
  if FAST_ROADS[highway] or Vehicle.has(way, 'motorroad') or Vehicle.has(way, 'expressway') then
    return true
  end
  local limit = Measure.get_max_speed(way:get_value_by_key('maxspeed'))
  return highway == 'trunk' and Vehicle.has(way, 'oneway') and (limit or 0) > FASTEST_STREET
end

return Vehicle.wrap(car, { setup = setup, forbids_stopping = forbids_stopping })
