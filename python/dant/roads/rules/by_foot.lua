-- OSRM's pedestrian.

local foot = require('foot')

return require('vehicle').wrap(foot, {})
