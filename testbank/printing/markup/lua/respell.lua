-- Answers each line of input, a JSON list of fragments of MathML, with a JSON list of their TeX.

local NO_FILES = {}

for line in io.lines() do
  local answers = {}
  for index, fragment in ipairs(pandoc.json.decode(line, false)) do
    answers[index] = ''
    pandoc.read(fragment.text, 'html', nil, NO_FILES):walk { Math = function(math) answers[index] = math.text end }
  end
  io.write(pandoc.json.encode(answers), '\n')
  io.flush()
end
