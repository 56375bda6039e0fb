-- OSRM's bicycle, as one that cannot be carried.

local bicycle = require('bicycle')

local METRES_WIDE = 0.8
local BARRIERS = { 'stile', 'turnstile', 'full-height_turnstile', 'kissing_gate' }

local function setup(profile)
  profile.exclude_cargo_bike = true
  profile.use_public_transport = false
  profile.width = METRES_WIDE
  for _, barrier in ipairs(BARRIERS) do
    profile.barrier_blacklist[barrier] = true
  end
end

local function avoids(way)
  return way:get_value_by_key('highway') == 'steps'
end

return require('vehicle').wrap(bicycle, { setup = setup, avoids = avoids })
