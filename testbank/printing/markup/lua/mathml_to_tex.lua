-- Converts each fragment, a formula in MathML, to TeX.

package.path = pandoc.path.join { pandoc.path.directory(arg[0]), '?.lua' }
local serve = require 'serve'

local NO_FILES = {}

serve(function(fragments)
  local answers = {}
  for index, fragment in ipairs(fragments) do
    answers[index] = ''
    pandoc.read(fragment.text, 'html', nil, NO_FILES):walk { Math = function(math) answers[index] = math.text end }
  end
  return answers
end)
