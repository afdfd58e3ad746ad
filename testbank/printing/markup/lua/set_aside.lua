-- Hides from pandoc what it would take for Markdown and so lose, and puts it back in the blocks that it reads.
-- pandoc itself thereby decides what is code, what is maths and what is prose.

local MARK = '\u{FDD2}(%d+)\u{FDD3}' -- code points that Unicode keeps out of text

local function hide_all(text, hide)
  text = text:gsub('(\\+)([cp][eu] *%b{})', function(slashes, rest)
    local is_chemistry = #slashes % 2 == 1 and (rest:find('^ce') or rest:find('^pu')) and not rest:find('\n%s*\n')
    return is_chemistry and slashes:sub(2) .. hide('\\' .. rest)
  end)
  -- "[Cu(NH3)4](aq)" and "[a+b](c)" are no links.
  text = text:gsub('(!?%b[])(%b())', function(label, target)
    local is_address = label:find('^!') or target:find('[#:@]') or target:find('[%w/]%.%a%a') or target:find('^%(%.*/')
    return not is_address and label .. hide('(') .. target:sub(2)
  end)
  -- "[A]: 0.5 M" defines no link, and neither does a line that nothing refers to.
  local lowered = text:lower()
  text = ('\n' .. text):gsub('(\n[ >]*)(%b[]):([^\n]*)', function(start, label, target)
    local _, first_end = lowered:find(label:lower(), 1, true)
    local is_address = target:find('^%s*<?%a+:%S') or target:find('^%s*images/')
    return not (is_address and lowered:find(label:lower(), first_end + 1, true)) and start .. label .. hide(':') .. target
  end):sub(2)
  -- "2*3*4" is a product, not 234 with its 3 in italics.
  return (text:gsub('[^\n]+', function(line)
    return line:find('%d%*+%d') and line:find('%d%*+%d.*%*') and not line:find('%f[%S]%*+%d+%*+%d')
      and line:gsub('%f[%d](%d+)(%*+)%f[%d]', function(number, stars) return number .. hide(stars) end)
  end))
end

-- Returns the blocks that `parse` makes of the text. A \ce or \pu in prose becomes a formula.
return function(text, parse)
  local hidden = {}
  local blocks = parse(hide_all(text, function(piece)
    hidden[#hidden + 1] = piece
    return '\u{FDD2}' .. #hidden .. '\u{FDD3}'
  end))
  if #hidden == 0 then return blocks end

  local function restore(typed) return (typed:gsub(MARK, function(index) return hidden[tonumber(index)] end)) end
  local function restore_text(element)
    element.text = restore(element.text)
    return element
  end
  local function split_words(word)
    local inlines, rest = pandoc.Inlines {}, word.text
    for before, index, after in word.text:gmatch('(.-)' .. MARK .. '()') do
      local piece = hidden[tonumber(index)] or ''
      inlines:insert(pandoc.Str(before))
      inlines:insert(piece:find('^\\') and pandoc.Math('InlineMath', piece) or pandoc.Str(piece))
      rest = word.text:sub(after)
    end
    return inlines .. { pandoc.Str(rest) }
  end
  return blocks:walk {
    Code = restore_text, CodeBlock = restore_text, Math = restore_text,
    Image = function(image) return image:walk { Str = restore_text } end,
    Link = function(link)
      link.target = restore(link.target)
      return link
    end,
  }:walk { Str = split_words }
end
