-- OSRM's bicycle, which is carried over stairs at 2 km/h.

local bicycle = require('bicycle')

return require('vehicle').wrap(bicycle, {})
