% Little Suite for piccolo, clarinet and bassoon: a made-up sample for Recto (CC0 1.0).
% `lilypond little-suite.ly` writes the score and the three parts. Text is set in Old Standard TT.
% The clarinet is entered at sounding pitch, the piccolo an octave below it.
\version "2.24.0"
\pointAndClickOff
#(set-global-staff-size 18)

\paper {
  paper-width = 9\in  paper-height = 12\in
  left-margin = 19\mm  right-margin = 19\mm  top-margin = 15\mm  bottom-margin = 13\mm
  ragged-last-bottom = ##f
  top-system-spacing.basic-distance = 12
  top-markup-spacing.basic-distance = 6
  markup-system-spacing.padding = 2
  last-bottom-spacing.padding = 5
  #(define fonts (set-global-fonts #:roman "Old Standard TT" #:factor (/ staff-height pt 20)))
  oddHeaderMarkup = \markup \unless \on-first-page \fill-line {
    \null \italic \fromproperty #'header:running \fromproperty #'page:page-number-string }
  evenHeaderMarkup = \markup \fill-line {
    \fromproperty #'page:page-number-string \italic \fromproperty #'header:running \null }
  oddFooterMarkup = \markup \fill-line { \small "A made-up sample for Recto" }
  bookTitleMarkup = ##f
  scoreTitleMarkup = \markup \fill-line { \fontsize #4 \fromproperty #'header:piece }
}
\layout {
  \context { \Score \override BarNumber.font-shape = #'italic \override BarNumber.padding = 1.8 \override MetronomeMark.padding = 1.8
    \override TextMark.outside-staff-horizontal-padding = 2 }
}

pDolce = #(make-dynamic-script #{ \markup { \dynamic p \normal-text \italic dolce } #})

%% I. March

marchPlan = {
  \time 2/4 \key f \major \tempo "Allegretto" 4 = 108
  s2*16 \tag #'once \tweak direction #DOWN \textEndMark \markup \italic "Fine" \bar "||"
  \key bes \major \tempo "Trio"
  s2*16 \tag #'once \tweak direction #DOWN \textEndMark \markup \italic "D.C. al Fine" \bar "|."
}
marchPiccolo = {
  f''8-.\mf a''16( bes'') c'''8-. f''-. | e''16( f'' g'' a'') f''4 |
  d'''8-. bes''16( c''') d'''8-. f'''-. | c'''4( a''8) r |
  bes''8-. g''16( a'') bes''8-. d'''-. | a''8-. f''16( g'') a''8-. d'''-. |
  c'''16(\< b'' a'' b'') d'''8-. b''-. | c'''4\! r |
  f''8-.\f a''16( bes'') c'''8-. f''-. | e''16( f'' g'' a'') f''4 |
  d'''8-. bes''16( c''') d'''8-. f'''-. | c'''4( ees''') |
  d'''8-. bes''16( a'') g''8-. d'''-. | c'''8-. a''16( g'') f''8-. a''-. |
  g''16( a'' bes'' g'') e''8-. g''-. | f''4 r |
  R2*3 | r8 a''16(\p bes'') c'''8-. r | R2*3 | r8 d'''16( ees''') f'''8-. r |
  R2 | r8 f''16(\p g'' a'' bes'' c''' d''') | c'''4( g'') | f''8-.\< a''16( bes'') c'''8-. f'''-. |
  ees'''2\trill\mf | d'''8-. bes''16( c''') d'''8-. f'''-. | ees'''8-.\> ees'''-. c'''-. ees'''-. | d'''4\p r |
}
marchClarinet = {
  r8 a'-.\mf r a'-. | bes'8( g') a'4 | r8 f'-. r bes'-. | a'16( g' f' g') a'8-. c''-. |
  r8 bes'-. r bes'-. | r8 f'-. r f'-. | f'4(\< g'8) f'-. | e'8-.\! g'16( a') bes'8-. g'-. |
  r8 a'-.\f r a'-. | bes'8( g') a'4 | r8 f'-. r bes'-. | a'16( g' f' g') a'8-. c''-. |
  r8 f'-. r bes'-. | r8 f'-. r c''-. | bes'4( g'8) bes'-. | a'4 r |
  f'4(\pDolce bes'8. c''16 | d''4 f'') | ees''8( d'' c'' bes' | a'4 f') |
  g'4(\< c''8. d''16 | ees''4 g'') | f''8(\> ees'' d'' c'' | d''4)\! r |
  r8 d''-.\p r f'-. | r8 bes'-. r d''-. | g'4( ees'') | c''4(\< a'8) r |
  r8\! bes'-.\mf r g'-. | r8 bes'-. r f'-. | g'4(\> a' | bes'4)\p r |
}
marchBassoon = {
  f8-.\mf r c-. r | c8-. c,-. f,-. f-. | bes,8-. r d-. r | f8-. c-. f,-. r |
  g,8-. r g-. r | d8-. r a,-. r | g8-.\< d-. b,-. g,-. | c8-.\! e-. g-. c-. |
  f8-.\f r c-. r | c8-. c,-. f,-. f-. | bes,8-. r d-. r | f8-. c-. a,-. f,-. |
  bes,8-. r g,-. r | c8-. r c-. r | c8-. r c,-. r | f,8-. c-. f-. r |
  bes,8-.\p r d-. r | bes,8-. r bes-. r | c8-. r ees-. r | f8-. c-. a,-. f,-. |
  ees8-. r c-. r | c8-. r ees-. r | f8-. r f,-. r | bes,8-. d-. f-. r |
  f4(\mf bes8. c'16 | d'4 f') | ees'8( d' c' bes | a4 f) |
  g4( f8. ees16 | f4 d) | ees8(\> c) f-. f,-. | bes,4\p r |
}

%% II. Siciliana

sicilianaPlan = {
  \time 6/8 \key d \minor \tempo "Andantino" 4. = 48
  s2.*16 \tempo "Più lento" s2.*4 \bar "|."
}
sicilianaPiccolo = {
  R2.*8 |
  a''8.(\pDolce bes''16 a''8) d'''4( f''8) | g''8.( a''16 bes''8) a''4. |
  f''8.( g''16 a''8) c'''4( bes''8) | a''4.( g''4) r8 |
  bes''8.(\< c'''16 bes''8) ees'''4(\mf g''8) | a''8.( g''16 f''8) d'''4( f''8) |
  e''8.(\> f''16 g''8) f''4( e''8) | d''4.~\p d''4 r8 |
  R2. | r4. e''8.(\pp f''16 g''8) | d'''4.( cis''' | d'''2.)\fermata |
}
sicilianaClarinet = {
  a'8.(\pDolce bes'16 a'8) d''4( f'8) | g'8.( a'16 bes'8) a'4. |
  f'8.( g'16 a'8) c''4( bes'8) | a'4.( g'4) r8 |
  bes'8.(\< c''16 bes'8) d''4( g'8) | a'8.( g'16 f'8) f''4(\mf d''8) |
  e''8.(\> d''16 bes'8) g'4( gis'8) | a'4.~\! a'4 r8 |
  f'8(\pp d' f' a' f' d') | d'8( g' d' e' cis' e') | d'8( f' d' g' c' g') | f'8( c' f' e' c' e') |
  d'8(\< g' d' ees'\mp g' bes') | f'8( d' a d' f' d') | bes8(\> d' bes a cis' g') | f'4.~\! f'4 r8 |
  f'2.\pp | d'4.( cis') | bes'4.( g' | fis'2.)\fermata |
}
sicilianaBassoon = {
  d4.(\p a,4 d8) | bes,4( g,8) cis4( a,8) | d4.( e) | f4( f,8) c4 r8 |
  g,4(\< d8 g4 bes8) | f4( d8) bes,4.\mp | g,4.(\> bes,) | a,4(\! cis8 e4 cis8) |
  d2.\pp | bes,4.( a,) | d4.( e) | f4.( c) |
  g,2.\< | a,4.(\mp bes,) | g,4.(\> a,) | d4.~\! d4 r8 |
  a8.(\pDolce bes16 a8) d'4( f8) | g8.( a16 bes8) a4. | g4.(\> a4 a,8) | d2.\pp\fermata |
}

%% III. Jig

jigPlan = {
  \time 6/8 \key f \major \tempo "Vivace" 4. = 120
  s2.*20 \bar "||" \key d \major \tempo "Poco meno mosso"
  s2.*8 \bar "||" \key f \major \tempo "Tempo I"
  s2.*20 \bar "|."
}
subject = #(define-music-function (level) (ly:event?) #{
  f8-. $level c-. f-. a( g) f-. | g8-. c-. g-. bes( a) g-. | a8( bes c') d'( bes) g-. | f8( e) g-. f4 r8 |
#})
jigPiccolo = {
  R2.*8 | \transpose c c'' \subject \f
  d'''8-.\p a''-. d'''-. f'''( e''') d'''-. | bes''4. r | c'''8-. g''-. c'''-. e'''( d''') c'''-. | a''4. r |
  bes''8-.\< f''-. bes''-. d'''( c''') bes''-. | g''8-. e''-. g''-. bes''( a'') g''-. | a''2.~\trill\f | a''4 r8 r4. |
  R2.*4 |
  fis''4(\pDolce a''8) b''4( a''8) | d'''8( cis''' b'') a''4 fis''8 | g''4( b''8) a''( g'') e''-. | d''4.~ d''4 r8 |
  bes''8-.\p g''-. bes''-. d'''4 r8 | b''8-.\< g''-. b''-. d'''4 r8 |
  c'''8-. g''-. c'''-. e'''-. c'''-. e'''-. | g'''4->\! r8 r4. |
  \transpose c c'' \subject \f
  d'''8-. bes''-. d'''-. f'''( e''') d'''-. | c'''8-. a''-. c'''-. f'''4 c'''8 |
  bes''8( c''' d''') c'''( bes'') g''-. | a''4.-> r |
  R2.*2 | a''8-.\pp f''-. a''-. c'''4 r8 | R2.\fermata |
  a''8(\ff bes'' c''') d'''( bes'') g''-. | c'''8( d''' e''') g'''( f''') e'''-. |
  f'''4-> r8 c'''4-> r8 | f'''4-> r8 r4. |
}
jigClarinet = {
  R2.*4 | \transpose f c'' \subject \mf
  a'4\f r8 c''4 a'8 | bes'4 r8 g'4 e'8 | f'4 a'8 bes'4 d''8 | a'8( g') bes'-. a'4 r8 |
  f'4.\p r | g'8-. d'-. g'-. bes'( a') g'-. | e'4. r | f'8-. c'-. f'-. a'( g') f'-. |
  d'4.(\< f') | e'4.( d') | cis'8(\f e' a' cis'' a' e') | cis'4 r8 r4. |
  fis'4(\pDolce a'8) b'4( a'8) | d''8( cis'' b') a'4 fis'8 | g'4( b'8) a'( fis') d'-. | e'4.~ e'4 r8 |
  d'4( fis'8) g'4( fis'8) | fis'8( a' g') fis'4 d'8 | b4( d'8) cis'4( g'8) | fis'4.~ fis'4 r8 |
  r4. bes'8-.\p g'-. bes'-. | r4. b'8-.\< g'-. b'-. | c''4 r8 g'4 r8 | bes'4->\! r8 r4. |
  a'4\f r8 c''4 a'8 | bes'4 r8 g'4 e'8 | f'4 a'8 bes'4 d''8 | a'8( g') bes'-. a'4 r8 |
  f'4 bes'8 d''4 bes'8 | a'4 f'8 a'4 a'8 | g'4 f'8 e'4 g'8 | f'4.-> r |
  R2. | g'8-.\p c'-. g'-. bes'4 r8 | R2. | R2.\fermata |
  f'4\ff a'8 bes'4 d''8 | g'4. bes' | a'4-> r8 a'4-> r8 | a'4-> r8 r4. |
}
jigBassoon = {
  \subject \mf
  e4 r8 c4 r8 | b,4 r8 g,4 r8 | c4 e8 f4 d8 | g4 g,8 c(\< d e) |
  f4\f r8 f,4 r8 | e4 r8 c4 r8 | f4 f,8 bes,4 g,8 | c4 c,8 f,4 r8 |
  d4\p r8 d,4 r8 | g,4 r8 g4 r8 | c4 r8 c,4 r8 | f,4 r8 f4 r8 |
  bes,4\< r8 bes4 r8 | g4.( bes,) | a,4\f r8 a4 r8 | a,8(\> cis e a g e) |
  d2.~\p | d2.~ | d2. | a,4 r8 a,4 r8 | d2.~ | d2. | g,4.( a,) | d4 a,8 d,4 r8 |
  g,4\p r8 g4 r8 | f4\< r8 d4 r8 | e4 r8 c4 r8 | c8-. bes,-. a,-. g,-. f,-. e,-. |
  f,4\f r8 f4 r8 | e4 r8 c4 r8 | f4 f,8 bes,4 g,8 | c4 c,8 f,4 r8 |
  bes,4 r8 bes4 r8 | a4 r8 f4 r8 | g4 bes8 c'4 c8 | d4.-> r |
  f8-.\mp c-. f-. a4 r8 | R2.*2 | R2.\fermata |
  f4\ff f,8 bes,4 g,8 | c4. c, | f,4-> r8 c4-> r8 | f,4-> r8 r4. |
}

%% Score and parts

piccolo = #(define-music-function (plan notes) (ly:music? ly:music?)
  #{ \new Staff << $plan $notes >> #})
clarinet = #(define-music-function (plan notes) (ly:music? ly:music?)
  #{ \new Staff \transpose bes c' << $plan $notes >> #})
bassoon = #(define-music-function (plan notes) (ly:music? ly:music?)
  #{ \new Staff << \clef bass $plan $notes >> #})
trio = #(define-music-function (plan high middle low) (ly:music? ly:music? ly:music? ly:music?) #{
  \new StaffGroup <<
    \new Staff \with { instrumentName = "Piccolo" shortInstrumentName = "Picc." } << \removeWithTag #'once $plan $high >>
    \new Staff \with {
      instrumentName = \markup \center-column { "Clarinet" \concat { "in B" \hspace #0.2 \raise #0.4 \fontsize #-3 \flat } }
      shortInstrumentName = "Cl."
    } \transpose bes c' << \removeWithTag #'once $plan $middle >>
    \new Staff \with { instrumentName = "Bassoon" shortInstrumentName = "Bsn." } << \clef bass $plan $low >>
  >>
#})

% A double frame with a fan of leaves above and below the title, in staff spaces.
#(define-markup-command (fan layout props) ()
  (apply ly:stencil-add
    (map (lambda (angle)
           (let ((size (- 1 (/ (abs angle) 260))))
             (ly:stencil-rotate-absolute
               (ly:stencil-scale
                 (make-path-stencil
                   '(moveto 0 1.6 curveto 0.3 5 2 7.5 0 11 curveto -2 7.5 -0.3 5 0 1.6 closepath) 0.05 1 1 #t)
                 size size)
               angle 0 0)))
         (iota 9 -88 22))))
rule = \markup \vcenter { \draw-line #'(18 . 0) \draw-circle #0.45 #0 ##t \draw-line #'(18 . 0) }
titlePage = \markup \fill-line {
  \override #'(thickness . 4) \override #'(box-padding . 0.9) \box
  \override #'(thickness . 1) \override #'(box-padding . 0) \box
  \center-column {
    \hspace #116 \vspace #5.1
    \fan \vspace #3
    \abs-fontsize #54 "LITTLE SUITE" \vspace #2
    \abs-fontsize #17 \italic "for" \vspace #1.2
    \abs-fontsize #23 "Piccolo, Clarinet and Bassoon" \vspace #3
    \rule \vspace #3
    \abs-fontsize #16 "I. March" \vspace #0.7
    \abs-fontsize #16 "II. Siciliana" \vspace #0.7
    \abs-fontsize #16 "III. Jig" \vspace #3
    \rule \vspace #3
    \abs-fontsize #18 "SCORE AND PARTS" \vspace #2.5
    \scale #'(0.5 . -0.5) \fan \vspace #4.5
    \abs-fontsize #14 "RECTO SAMPLE PRESS" \vspace #0.3
    \abs-fontsize #11 \italic "A made-up sample: there is no such publisher." \vspace #3
  }
}
#(define-markup-command (heading layout props name) (markup?)
  (interpret-markup layout props #{ \markup \column {
    \fill-line { \fontsize #3 \bold #name \fontsize #10 "LITTLE SUITE" \fontsize #1 \italic "Anonymous" }
    \vspace #1
  } #}))

\book {
  \bookOutputSuffix "score"
  \header { running = "Little Suite" }
  \bookpart { \paper { oddFooterMarkup = ##f top-markup-spacing.basic-distance = 0 } \titlePage }
  \bookpart {
    \paper { indent = 19\mm short-indent = 9\mm systems-per-page = 4 }
    \score { \header { piece = "I. March" } \trio \marchPlan \marchPiccolo \marchClarinet \marchBassoon \layout { system-count = 4 } }
    \pageBreak
    \score { \header { piece = "II. Siciliana" } \trio \sicilianaPlan \sicilianaPiccolo \sicilianaClarinet \sicilianaBassoon \layout { system-count = 4 } }
    \pageBreak
    \score { \header { piece = "III. Jig" } \trio \jigPlan \jigPiccolo \jigClarinet \jigBassoon \layout { system-count = 8 } }
  }
}

#(define (write-part suffix name staff march siciliana jig)
  (print-book-with-defaults #{
    \book {
      \paper { output-suffix = #suffix indent = 8\mm page-count = 2 }
      \header { running = \markup { "Little Suite ·" #name } }
      \markup \heading #name
      \score { \header { piece = "I. March" } \compressMMRests $(staff marchPlan march) \layout { system-count = 5 } }
      \score { \header { piece = "II. Siciliana" } \compressMMRests $(staff sicilianaPlan siciliana) \layout { system-count = 4 } }
      \pageBreak
      \score { \header { piece = "III. Jig" } \compressMMRests $(staff jigPlan jig) \layout { system-count = 9 } }
    }
  #}))
#(write-part "piccolo" "Piccolo" piccolo marchPiccolo sicilianaPiccolo jigPiccolo)
#(write-part "clarinet" #{ \markup \concat { "Clarinet in B" \hspace #0.2 \raise #0.5 \fontsize #-3 \flat } #}
  clarinet marchClarinet sicilianaClarinet jigClarinet)
#(write-part "bassoon" "Bassoon" bassoon marchBassoon sicilianaBassoon jigBassoon)
