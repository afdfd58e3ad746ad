-- Lists the formulas in each fragment of Markdown, as JSON.
-- Each has three parts: whether it is displayed, its TeX as typed, and its TeX as repaired.

package.path = pandoc.path.join { pandoc.path.directory(arg[0]), '?.lua' }
local read = require 'read_markdown'
local serve = require 'serve'

serve(function(fragments)
  local answers = {}
  for index, fragment in ipairs(fragments) do
    local formulas = pandoc.List {}
    read(fragment.text, fragment.is_phrase):walk {
      Math = function(math)
        local typed, repaired = math.text:match('^%%typed:([^\n]*)\n(.*)')
        formulas:insert { math.mathtype == 'DisplayMath', typed or math.text, repaired or '' }
      end,
    }
    answers[index] = pandoc.json.encode(formulas)
  end
  return answers
end)
