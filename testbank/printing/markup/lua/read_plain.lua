-- Reads the commonest texts, plain words and inline maths, as pandoc would but without the cost of calling it.
-- Returns nothing for a text with anything else in it.

local MARKUP = '[^%w ,.;:?!\'"()/=+%%-]'

-- Curly quotes are the only characters beyond ASCII that most texts have.
local function without_quotes(text) return (text:gsub('\226\128[\152\153\156\157]', "'")) end

local function is_simple_maths(tex)
  local unpaired = tex:gsub('\\[\\{}]', ''):gsub('%b{}', ''):find('[{}]')
  return not (unpaired or tex:find('^ ') or tex:find('[ \\]$') or tex:find('\\[{}]') and tex:find('\\text'))
end

-- Words, with emphasis only where it cannot be anything else: "the *x*-axis".
local function add_words(found, words, may_emphasise)
  local before, stressed, after = words:match('^([^*]* )%*(%a[%a ]*)%*([ ,.;:?-].*)$')
  if before and may_emphasise and not stressed:find(' $') then
    if not add_words(found, before) then return false end
    found:insert(pandoc.Emph(stressed))
    return add_words(found, after, true)
  end
  if without_quotes(words):find(MARKUP) then return false end
  if words ~= '' then found:extend(pandoc.Inlines(words)) end
  return true
end

local function inlines(line, may_emphasise)
  local found, from = pandoc.Inlines {}, 1
  while true do
    local words, tex, after = line:match('^([^$]*)%$([^$]+)%$()', from)
    words = words or line:sub(from)
    if not add_words(found, words, may_emphasise) then return end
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
  local content = inlines(bold or line, not bold)
  return content and pandoc.Para(bold and { pandoc.Strong(content) } or content)
end

return function(text, is_phrase)
  if without_quotes(text):find('[^\n -~]') or text:find('  ', 1, true) then return end
  if is_phrase and text:find('\n') then return end
  local blocks = pandoc.Blocks {}
  for line in (text .. '\n\n'):gmatch('(.-)\n\n') do
    local block = paragraph(line, is_phrase)
    if not block then return end
    blocks:insert(block)
  end
  return blocks
end
