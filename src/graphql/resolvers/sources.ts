import type { GraphQLResolveInfo } from 'graphql';
import { Ctx, FieldResolver, ID, Info, Mutation, Query, Resolver, Root } from 'type-graphql';
import type { Entry } from '../../model/entry.js';
import type { Access } from '../../model/rights.js';
import {
  lacks,
  type Capability,
  type CodeFlow,
  type Session,
  type Source,
  type Vocabulary,
} from '../../model/source.js';
import { accessTo } from '../../query/rights.js';
import type { Context } from '../context.js';
import { OptionalArg, RequiredArg, type ParameterDecorator } from '../decorators.js';
import { lookAhead } from '../look-ahead.js';
import { FolderType } from '../types/entry.js';
import { AccessEnum, SessionType, SourceKindEnum, sourceKindValue, SourceType } from '../types/source.js';

const SourceArg = (): ParameterDecorator => RequiredArg('source', () => ID, "The source's id.");

@Resolver(() => SourceType)
export class SourceResolver {
  @Query(() => [SourceType], { description: 'Every configured source. Needs no credential.' })
  sources(@Ctx() { lookups }: Context): Source[] {
    return lookups.sourcesNamed();
  }

  @Query(() => SourceType, { nullable: true, description: 'Null when there is no such source.' })
  source(@Ctx() { lookups }: Context, @RequiredArg('id', () => ID, "The source's id.") id: string): Source | undefined {
    return lookups.sources.get(id);
  }

  @FieldResolver(() => SourceKindEnum)
  kind(@Root() { kind }: Source): string {
    return sourceKindValue(kind);
  }

  @FieldResolver(() => FolderType, { nullable: true, description: 'The top folder; null on a source without folders.' })
  root(
    @Root() { tree }: Source,
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Entry | null> | null {
    return tree ? context.lookups.entry(tree.rootId, lookAhead(context, info)) : null;
  }

  @FieldResolver(() => AccessEnum, {
    nullable: true,
    description: "What this request's credential is good for; null where the source cannot tell. This costs a call.",
  })
  access(@Root() { id }: Source, @Ctx() { lookups }: Context): Promise<Access | null> {
    return accessTo(lookups, id);
  }

  @FieldResolver(() => [String], { nullable: true, description: 'The tags that exist; null without TAGS.' })
  tags(@Root() source: Source, @Ctx() context: Context): Promise<string[]> | undefined {
    return vocabularyOf(context, source, 'TAGS')?.tags();
  }

  @FieldResolver(() => [String], {
    nullable: true,
    description: 'The labels that a link can have; null without LINKS.',
  })
  linkLabels(@Root() source: Source, @Ctx() context: Context): Promise<string[]> | undefined {
    return vocabularyOf(context, source, 'LINKS')?.linkLabels();
  }

  @FieldResolver(() => [String], {
    nullable: true,
    description: 'The reasons that `deleteEntry` takes; null without AUDIT_REASONS.',
  })
  auditReasons(@Root() source: Source, @Ctx() context: Context): Promise<string[]> | undefined {
    return vocabularyOf(context, source, 'AUDIT_REASONS')?.auditReasons();
  }
}

/** A source that lacks the capability needs no credential to say so. */
function vocabularyOf({ lookups }: Context, { id, capabilities }: Source, needed: Capability): Vocabulary | undefined {
  return capabilities.includes(needed) ? lookups.client(id).vocabulary : undefined;
}

@Resolver()
export class SessionResolver {
  @Mutation(() => SessionType, {
    nullable: true,
    description: 'Signs in with a password. A refused one is never tried again.',
  })
  signIn(
    @Ctx() { lookups }: Context,
    @SourceArg() source: string,
    @RequiredArg('username', () => String, 'On Laserfiche also `user@domain` or `domain\\user`.') username: string,
    @RequiredArg('password', () => String, 'Goes to that source only, and is not kept.') password: string,
  ): Promise<Session> {
    const session = lookups.source(source).signIn?.(lookups.caller, username, password);
    return session ?? Promise.reject(lacks(source, 'PASSWORD_SIGN_IN'));
  }

  @Mutation(() => String, {
    nullable: true,
    description: 'The address to send the browser to. The caller keeps the PKCE verifier.',
  })
  beginSignIn(
    @Ctx() context: Context,
    @SourceArg() source: string,
    @RequiredArg('redirectUri', () => String, 'Where the browser comes back. The source has to allow it.')
    redirectUri: string,
    @RequiredArg('codeChallenge', () => String, "The verifier's SHA-256, in unpadded base64url.") codeChallenge: string,
    @RequiredArg('state', () => String, 'Comes back unchanged. Check that it does.') state: string,
    @OptionalArg('scopes', () => [String], 'Default: repository.Read and repository.Write.') scopes?: string[] | null,
  ): string {
    return codeFlowOf(context, source).begin({ redirectUri, codeChallenge, state, scopes });
  }

  @Mutation(() => SessionType, {
    nullable: true,
    description: 'Trades the code that the browser came back with for a session.',
  })
  finishSignIn(
    @Ctx() context: Context,
    @SourceArg() source: string,
    @RequiredArg('code', () => String, 'From the query of the redirect.') code: string,
    @RequiredArg('redirectUri', () => String, 'The same as in `beginSignIn`.') redirectUri: string,
    @RequiredArg('codeVerifier', () => String, 'The text that the challenge was made from.') codeVerifier: string,
  ): Promise<Session> {
    return codeFlowOf(context, source).finish(context.lookups.caller, { code, redirectUri, codeVerifier });
  }

  @Mutation(() => SessionType, {
    nullable: true,
    description: 'A new token, and a new refresh token in place of the one given.',
  })
  refreshSession(
    @Ctx() context: Context,
    @SourceArg() source: string,
    @RequiredArg('refreshToken', () => String, 'Never send one again: that revokes the newest too.')
    refreshToken: string,
  ): Promise<Session> {
    return codeFlowOf(context, source).refresh(context.lookups.caller, refreshToken);
  }

  @Mutation(() => Boolean, {
    nullable: true,
    description: 'Ends the session whose token the request carries; false where the source has no way to.',
  })
  signOut(@Ctx() { lookups }: Context, @SourceArg() source: string): Promise<boolean> {
    return lookups.source(source).signOut?.(lookups.caller) ?? Promise.resolve(false);
  }
}

function codeFlowOf({ lookups }: Context, sourceId: string): CodeFlow {
  const { codeFlow } = lookups.source(sourceId);
  if (!codeFlow) throw lacks(sourceId, 'CODE_SIGN_IN');
  return codeFlow;
}
