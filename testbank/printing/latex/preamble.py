"""Writes the top of each LaTeX file: packages from any TeX installation, and the body's own commands."""

from testbank.printing.latex.characters import escape_text, write_font_setup
from testbank.printing.layout import Layout

_PACKAGES = r"""
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \usepackage{lmodern}
\else
  \usepackage[no-math]{fontspec}
\fi
\usepackage[hmargin=2cm, vmargin=2.2cm, headheight=18pt, headsep=0.5cm, footskip=1.1cm]{geometry}
\usepackage{amsmath, amssymb, exscale, mathrsfs, cancel}
\usepackage{array, enumitem, fancyhdr, graphicx, xcolor}
\usepackage[export]{adjustbox}

\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
\setlength{\lineskip}{4pt}
\setlength{\lineskiplimit}{2pt}
\setlength{\emergencystretch}{3em}
\setlist{labelsep=0.5em, topsep=0pt, partopsep=0pt, itemsep=0pt, parsep=0.4em}
\setcounter{MaxMatrixCols}{40}
\renewcommand{\headrulewidth}{0pt}
\pagestyle{fancy}
\fancyhf{}
\raggedright
\raggedbottom

% The number of pages, known from the second run on.
\makeatletter
\AtEndDocument{\clearpage\immediate\write\@auxout{\gdef\string\lastpage{\the\numexpr\value{page}-1}}}
\makeatother

% \begin{question}{2 points} numbers itself, and moves whole to the next page if it fits on one.
\newcounter{question}
\newsavebox{\questionbox}
\newlength{\pointswidth}
\newenvironment{question}[1]{%
  \par\addvspace{\questionskip}\refstepcounter{question}%
  \settowidth{\pointswidth}{\small\quad<open_bracket>#1<close_bracket>}%
  \ifdim\pointswidth<5.5em \setlength{\pointswidth}{5.5em}\fi
  \setbox\questionbox=\vbox\bgroup
  \list{}{\leftmargin=2.4em \rightmargin=\pointswidth \labelwidth=\leftmargin \labelsep=0pt
    \topsep=0pt \partopsep=0pt \parsep=\parskip}%
  \item[\rlap{\makebox[\textwidth]{\textbf{\thequestion.}\hfill\small<open_bracket>#1<close_bracket>}}\hfill]\leavevmode\ignorespaces
}{%
  \endlist\egroup
  \ifnum\ht\questionbox<\dimexpr\keptheight\relax \box\questionbox \else \unvbox\questionbox \fi
}
% A section: \heading{title}{points}.
\newcommand{\heading}[2]{\par\addvspace{\questionskip}%
  {\interlinepenalty=10000 \bfseries{\large #1}\hspace*{\fill}\quad\mbox{#2}\par}%
  \nobreak\vskip0.4em\hrule\nobreak}
\newcommand{\instructions}[1]{{\interlinepenalty=5000 #1\par}\nobreak}
\newenvironment{centred}{\centering}{\par}
\newenvironment{withlogo}[1]{%
  \makebox[0.18\linewidth][l]{%
    \includegraphics[width=0.17\linewidth, height=2cm, keepaspectratio, valign=c]{#1}}%
  \begin{minipage}{0.64\linewidth}\centering\parskip=0.5em
}{\end{minipage}\hspace*{0.17\linewidth}\par\smallskip}
\newcommand{\fact}[2]{\fit{#1<colon>\textbf{#2}}}
\newcommand{\runninghead}[2]{\footnotesize\color{darkgray}%
  \adjustbox{max width=0.48\linewidth}{#1}\hfill\adjustbox{max width=0.48\linewidth}{#2}}
\newcommand{\divider}{\par\nointerlineskip\vspace{0.8em}\hrule height 0.8pt\vspace{0.4em}}

% Whatever is too wide for its line shrinks.
\newcommand{\fit}[1]{\leavevmode\adjustbox{max width=\linewidth}{#1}}
\newcommand{\longformula}[1]{\par{\centering #1\par}}
\newcommand{\figurefile}[1]{\includegraphics[max width=\linewidth, max height=10cm, valign=t]{#1}}
\newenvironment{fittedtable}[1]{%
  \renewcommand{\arraystretch}{1.35}\leavevmode
  \begin{adjustbox}{max width=\linewidth, max totalheight=0.9\textheight, valign=t}\begin{tabular}{#1}%
}{\end{tabular}\end{adjustbox}\par}
\newcommand{\codeline}[1]{\par{\parskip=0pt \ttfamily\small\hspace*{1em}#1\par}}
\newcommand{\struck}[1]{{\sbox0{#1}\leavevmode\rlap{\rule[0.5ex]{\wd0}{0.4pt}}\usebox0}}
\newcommand{\blank}[1]{\rule[-2pt]{#1}{0.4pt}}
\newcommand{\gap}[1]{\mbox{\rule{0pt}{1.3em}\rlap{\scriptsize #1}\blank{7em}}}
"""
PAPER = r"""
\newcommand{\questionskip}{1.6em}
\newcommand{\keptheight}{0.9\textheight}

% \begin{choices}{4} sets each \choice{A}{text} in four columns; \begin{choicelist} sets one under another.
\newcommand{\labelled}[4]{%
  \makebox[#1][l]{#3}\parbox[t]{\dimexpr#2-#1-0.5em}{\raggedright\leavevmode #4\strut}\hspace*{0.4em}}
\newenvironment{choices}[1]{%
  \par\lineskip=0.6em \lineskiplimit=0.6em
  \newcommand{\choice}[2]{\mbox{\labelled{2em}{\linewidth/#1}{##1.}{##2}}\hspace{0pt}\ignorespaces}%
}{\par}
\newenvironment{choicelist}{%
  \list{}{\leftmargin=2em \labelwidth=2em \labelsep=0pt
    \topsep=0pt \partopsep=0pt \itemsep=0pt \parsep=0.4em}%
  \newcommand{\choice}[2]{\item[##1.\hfill]\leavevmode ##2}%
}{\endlist}
% One row of a matching question: \pair{1}{item}{A}{option}. Either side may be empty.
\newcommand{\pair}[4]{\par\smallskip\mbox{%
  \labelled{4.4em}{0.52\linewidth}{\ifx\relax#1\relax\else\blank{2.3em} #1.\fi}{#2}%
  \labelled{2em}{0.48\linewidth}{\ifx\relax#3\relax\else#3.\fi}{#4}}\par}

% Room to write, in lines of handwriting.
\newcommand{\answerspace}[1]{\par\vspace*{\dimexpr2.1em*#1}}
\newcommand{\answerlines}[1]{\par\ifnum#1>0 \nointerlineskip
  \hbox{\hspace{\leftmargin}\rule{0pt}{2.1em}\textcolor{gray}{\rule{\dimexpr\textwidth-\leftmargin}{0.3pt}}}%
  \expandafter\answerlines\expandafter{\the\numexpr#1-1}\fi}
\newcommand{\orderblank}{\rule{0pt}{1.3em}\blank{2.5em}}
\newcommand{\closingline}[1]{\par\nobreak\bigskip{\centering\footnotesize\color{darkgray}#1\par}}
\newcommand{\answerblank}[1]{\par\hfill #1<colon>\blank{4.5cm}\hspace*{-\rightmargin}\par}
"""
KEY = r"""
\newcommand{\questionskip}{1.1em}
\newcommand{\keptheight}{0.25\textheight}
\newenvironment{solution}{%
  \list{}{\leftmargin=1em \topsep=0pt \partopsep=0pt \parsep=0.4em}\item\relax}{\endlist}
\newcommand{\note}[1]{\par\nobreak{\footnotesize\color{darkgray}#1\par}}
"""
_PASSAGES = r"""
% \begin{passage}{its opening line} may run over pages, but its end stays with the next question.
% \ahead{1} is the number of that question, \ahead{2} that of the one after it, and so on.
\newcommand{\ahead}[1]{\the\numexpr\value{question}+#1\relax}
\makeatletter
\newenvironment{passage}[1]{%
  \par\addvspace{\questionskip}\@endparpenalty=10000 \clubpenalty=10000 \widowpenalty=10000
  {\interlinepenalty=10000 \bfseries\itshape #1\par}\nobreak\vskip0.4em\hrule\nobreak\vskip0.3em
}{\par\nobreak\vskip0.7em\hrule\nobreak}
\makeatother
"""
_PARTS = r"""
% One part of a question: \begin{questionpart}{(a)}{2 points}.
\makeatletter
\newenvironment{questionpart}[2]{%
  \list{}{\leftmargin=2em \labelwidth=2em \labelsep=0pt \topsep=0pt \partopsep=0pt \parsep=\parskip}%
  \@endparpenalty=10000
  \item[\rlap{\makebox[\dimexpr\textwidth-2.4em\relax]{#1\hfill\small<open_bracket>#2<close_bracket>}}\hfill]%
  \leavevmode\ignorespaces
}{\endlist}
\makeatother
"""
_LARGE_PRINT = r"""
% Large print: 18 pt, in the sturdier letters that were drawn for 10 pt.
\ifPDFTeX\else
  \setmainfont{lmroman10}[Extension=.otf, UprightFont=*-regular,
    BoldFont=*-bold, ItalicFont=*-italic, BoldItalicFont=*-bolditalic]
  \DeclareFontShape{OT1}{cmr}{m}{n}{<->cmr10}{}
\fi
\AtBeginDocument{\fontsize{18}{23}\selectfont}
\DeclareMathSizes{18}{18}{14}{12}
"""
_HYPHENATION = r"""
% Hyphenation. A language that is loaded in this way changes no punctuation or maths.
\IfFileExists{babel-<code>.ini}{\usepackage[english]{babel}\babelprovide[import=<code>, main]{paper}}{}
"""
_OTHER_SCRIPTS = r"""
% Other scripts take the first of their fonts that is installed. Put your own at the front of a list.
\RequireXeTeX
\TeXXeTstate=1
\XeTeXlinebreaklocale "zh"
\XeTeXlinebreakskip=0pt plus 1pt
\makeatletter
\newcommand{\firstfont}[3]{%
  \@for\next:=#3\do{\ifdefined#1\else
    \edef\next{\expandafter\@firstofone\next}%
    \IfFontExistsTF{\next}{\expanded{\noexpand\newfontfamily\noexpand#1{\next}[#2]}}{}\fi}%
  \ifdefined#1\else\PackageError{paper}{Install one of these fonts: #3}{}\let#1\relax\fi}
\makeatother
\newcommand{\fromright}[1]{\parbox[t]{\linewidth}{\raggedleft\leavevmode\beginR #1\endR}}
"""


def write_preamble(layout: Layout, commands: str, body: str) -> str:
    """Write a preamble with `commands`, which is `PAPER` or `KEY`, and the fonts that `body` needs."""
    definitions = f"{_PACKAGES}{_LARGE_PRINT * layout.large_print}{commands}"
    definitions += _PASSAGES * ("\\begin{passage}" in body) + _PARTS * ("\\begin{questionpart}" in body)
    for mark in ("colon", "open_bracket", "close_bracket"):
        definitions = definitions.replace(f"<{mark}>", escape_text(layout.word(mark)))
    if layout.language not in ("en", "zh"):  # English is LaTeX's own, and Chinese has no hyphens
        definitions += _HYPHENATION.replace("<code>", layout.language)
    fonts = write_font_setup(definitions + body)
    paper = "letterpaper" if layout.page_size == "letter" else "a4paper"
    engines = "xelatex" if fonts else "xelatex or pdflatex"
    size, kind = (17, "extarticle") if layout.large_print else (11, "article")
    return (
        f"% Run {engines} on this file twice; the second run counts the pages.\n"
        f"\\documentclass[{size}pt, {paper}]{{{kind}}}\n"
        f"{definitions}{_OTHER_SCRIPTS + fonts if fonts else ''}"
    )
