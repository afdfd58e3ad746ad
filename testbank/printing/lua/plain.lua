-- Reads the commonest texts, plain words and inline maths, as pandoc would but without the cost of calling it.
-- Returns nothing for a text with anything else in it.

local MARKUP = '[^%w ,.;:?!\'"()/=+%%-]'

local function is_simple_maths(tex)
  local unpaired = tex:gsub('\\[\\{}]', ''):gsub('%b{}', ''):find('[{}]')
  return not (unpaired or tex:find('^ ') or tex:find('[ \\]$') or tex:find('\\[{}]') and tex:find('\\text'))
end

local function inlines(line)
  local found, from = pandoc.Inlines {}, 1
  while true do
    local words, tex, after = line:match('^([^$]*)%$([^$]+)%$()', from)
    words = words or line:sub(from)
    if words:find(MARKUP) then return end
    if words ~= '' then found:extend(pandoc.Inlines(words)) end
    if not tex then return found end
    if not is_simple_maths(tex) or line:find('^%d', after) then return end
    found:insert(pandoc.Math('InlineMath', tex))
    from = after
  end
end

local function paragraph(line, is_phrase)
  if line == '' or line:find('\n') or line:find('^ ') or line:find(' $') then return end
  local bold = line:match('^%*%*(%w[^$]*[^ $])%*%*$')
  local may_open_a_block = not line:find('^[%w$(]') or line:find('^%(?%w+[.)]')
  if may_open_a_block and not (bold or is_phrase) then return end
  local content = inlines(bold or line)
  return content and pandoc.Para(bold and { pandoc.Strong(content) } or content)
end

return function(text, is_phrase)
  if text:find('[^\n -~]') or text:find('  ', 1, true) or is_phrase and text:find('\n') then return end
  local blocks = pandoc.Blocks {}
  for line in (text .. '\n\n'):gmatch('(.-)\n\n') do
    local block = paragraph(line, is_phrase)
    if not block then return end
    blocks:insert(block)
  end
  return blocks
end
