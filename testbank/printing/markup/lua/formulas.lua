-- Answers each line of input, a JSON list of fragments, with a JSON list: for each fragment, its formulas as JSON.
-- A formula is whether it is displayed, then its TeX as typed and as repaired.

package.path = pandoc.path.join { pandoc.path.directory(arg[0]), '?.lua' }
local read = require 'read'

for line in io.lines() do
  local answers = {}
  for index, fragment in ipairs(pandoc.json.decode(line, false)) do
    local formulas = pandoc.List {}
    read(fragment.text, fragment.is_phrase):walk {
      Math = function(math)
        local typed, repaired = math.text:match('^%%typed:([^\n]*)\n(.*)')
        formulas:insert { math.mathtype == 'DisplayMath', typed or math.text, repaired or '' }
      end,
    }
    answers[index] = pandoc.json.encode(formulas)
  end
  io.write(pandoc.json.encode(answers), '\n')
  io.flush()
end
