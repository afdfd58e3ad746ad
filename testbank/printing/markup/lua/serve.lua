-- Answers pandoc.py's requests until the input ends. Each line of input is a JSON list of fragments.
-- `convert` turns that list into a list of strings, one for each fragment, which is written as a line of JSON.

return function(convert)
  for line in io.lines() do
    io.write(pandoc.json.encode(convert(pandoc.json.decode(line, false))), '\n')
    io.flush()
  end
end
