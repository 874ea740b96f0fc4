const SETS = `
aloud allowed,ant aunt,ate eight,bare bear,be bee,beat beet,berry bury,blew blue,board bored,brake break,bread bred,
buy by bye,cell sell,cent scent sent,cereal serial,cheap cheep,chews choose,chili chilly chile,close clothes,
coarse course,creak creek,days daze,dear deer,dew do due,die dye,doe dough,eye i aye,fair fare,feat feet,find fined,
fir fur,flea flee,flew flu,flour flower,for four fore,forth fourth,grate great,groan grown,guessed guest,hair hare,
hall haul,hay hey,heal heel,hear here,heard herd,hi high,higher hire,him hymn,hoarse horse,hole whole,hour our,
hours ours,hue hugh,in inn,knew new,knight night,knot not,know no,knows nose,lead led,lessen lesson,made maid,mail male,
main mane,maize maze,meat meet,might mite,missed mist,moose mousse,morning mourning,none nun,oar or ore,oh owe,one won,
pail pale,pain pane,pair pear pare,passed past,pause paws,peace piece,peak peek,plain plane,pole poll,pray prey,
rain reign rein,raise rays,read red,read reed,real reel,right write rite,ring wring,road rode,role roll,root route,
rose rows,sail sale,scene seen,sea see,seam seem,sew so sow,side sighed,sight site cite,some sum,son sun,stair stare,
stake steak,steal steel,storey story,suite sweet,tail tale,tea tee,their there,threw through,thyme time,tide tied,
to too two,toe tow,wail whale,waist waste,wait weight,war wore,way weigh,weak week,wear where ware,weather whether,
which witch,whine wine,wood would,ewe you,yolk yoke`;

/** The words that sound like this one, for `!use_equivalent_words`. */
export function homophonesOf(word: string): string[] {
  return table.get(word) ?? [];
}

const table = new Map<string, string[]>();
for (const set of SETS.split(',')) {
  const words = set.trim().split(' ');
  for (const word of words) table.set(word, [...homophonesOf(word), ...words.filter((other) => other !== word)]);
}
